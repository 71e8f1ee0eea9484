import { readFileSync } from "node:fs";
import { invalidInput } from "../../model/errors.ts";
import { ID_FIELD } from "../fields.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import type { Comment } from "../results/comment.ts";
import { perWorkspace } from "../workspace.ts";
import type { Draft } from "../write/draft.ts";
import type { DocumentChange } from "../write/write.ts";
import { apply } from "./apply.ts";
import type { Operation } from "./operation.ts";
import { reopen } from "./status.ts";

const MOST_KEPT = 10;

/** What the latest suggestions did to their documents, by thread. Only a process that stays up can undo them. */
const applied = perWorkspace(() => new Map<string, DocumentChange>());

function contentsOf({ workspace }: Draft, path: string): Buffer | undefined {
  const file = findInside(workspace.root, path);
  return file && readFileSync(file.realPath);
}

export const applyUndoably: Operation<{ id: string }, Comment[]> = {
  name: "apply",
  summary: "Apply one suggestion, and remember what its document was",
  fields: { id: ID_FIELD },
  async run(draft, input): Promise<Comment[]> {
    const { comments } = await apply.run(draft, input);
    const changes = applied(draft.workspace);
    for (const { id, documentId: path } of comments) {
      const [before, after] = [contentsOf(draft, path), draft.plannedContents(path)];
      changes.delete(id);
      if (before) changes.set(id, { path, before, after: after ?? before });
    }
    for (const id of [...changes.keys()].slice(0, -MOST_KEPT)) changes.delete(id);
    return comments;
  },
};

export const undoApply: Operation<{ id: string }, Comment[]> = {
  name: "undo-apply",
  summary: "Put a document back as it was before a suggestion, and open that again",
  fields: { id: ID_FIELD },
  async run(draft, input): Promise<Comment[]> {
    const change = applied(draft.workspace).get(input.id);
    if (!change) throw invalidInput("this suggestion can no longer be undone here", "Take the edit back with git.");
    const { path, before, after } = change;
    if (!contentsOf(draft, path)?.equals(after))
      throw invalidInput(`'${path}' has been edited since, so nothing was undone`, "Take the edit back by hand.");
    draft.changeDocument(path, after, before);
    return reopen.run(draft, input);
  },
};
