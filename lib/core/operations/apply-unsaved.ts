import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Position } from "../../model/anchor.ts";
import type { Status } from "../../model/events.ts";
import { toDocument } from "../read/document.ts";
import type { Comment } from "../results/comment.ts";
import { editBetween } from "../suggestions/editable-text.ts";
import type { Workspace } from "../workspace.ts";
import { Draft } from "../write/draft.ts";
import { apply } from "./apply.ts";
import { plan } from "./operation.ts";
import { reopen, resolve } from "./status.ts";

/** A change to a document in `workspace.unsaved`. Its text has LF line ends. */
export interface UnsavedEdit {
  path: string;
  start: Position;
  end: Position;
  text: string;
}

/** A suggestion that an editor has made, and may yet undo or never save. */
export interface UnsavedSuggestion {
  /** Whether the saved file is as it was before, and so lacks the edit. */
  isUnsaved(): Promise<boolean>;
  /** Opens the thread again, unless it is open already or other code has been checked out. Says whether it did. */
  takeBack(): Promise<boolean>;
  /** For an edit that is back after `takeBack`: resolves the thread, if it is still open. Says whether it did. */
  restore(): Promise<boolean>;
}

/**
 * Like `apply`, but a document that an editor holds is changed by `makeEdit` and not on disk. The thread is resolved
 * only once that has succeeded.
 */
export async function applyUnsaved(
  workspace: Workspace,
  id: string,
  makeEdit: (edit: UnsavedEdit) => Promise<void>,
): Promise<{ comments: Comment[]; made?: UnsavedSuggestion }> {
  const draft = new Draft(workspace);
  const { comments } = await plan(draft, apply, { id });
  const path = comments[0]?.documentId ?? "";
  const unsaved = workspace.unsaved?.get(path);
  const before = unsaved === undefined ? undefined : toDocument(path, Buffer.from(unsaved)).text;
  const after = before && (await draft.document(path))?.text;
  if (!before || !after || before.blob === after.blob) {
    await draft.commit();
    return { comments };
  }

  const onDisk = { ...workspace, unsaved: undefined };
  const savedBlob = async (): Promise<string | undefined> =>
    (await new Draft(onDisk).snapshot.readDocuments([path], { onlyToCompare: true })).get(path)?.text?.blob;
  const [blob, { commit }] = await Promise.all([savedBlob(), draft.head()]);
  await makeEdit(toUnsavedEdit(before, after));
  await draft.commit();
  const turn = async (from: Status, operation: typeof reopen): Promise<boolean> => {
    const later = new Draft(onDisk);
    const [thread] = await later.threadsWithId(comments[0]?.id ?? id);
    if (thread?.status !== from) return false;
    await plan(later, operation, { id: thread.id });
    await later.commit();
    return true;
  };
  const made: UnsavedSuggestion = {
    isUnsaved: async () => blob !== after.blob && blob === (await savedBlob()),
    takeBack: async () => (await new Draft(onDisk).head()).commit === commit && turn("resolved", reopen),
    restore: () => turn("open", resolve),
  };
  return { comments, made };
}

/** One replacement, so that it is one step to undo. */
function toUnsavedEdit(before: DocumentText, after: DocumentText): UnsavedEdit {
  const { start, end, text } = editBetween(before.source, after.source);
  return { path: before.path, start: before.positionAt(start), end: before.positionAt(end), text };
}
