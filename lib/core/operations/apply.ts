import { readFileSync } from "node:fs";
import { compareText, groupBy } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import { shortId } from "../../model/rules.ts";
import type { Thread } from "../../model/thread.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { IDS_FIELD } from "../fields.ts";
import { onBranch, writtenOn } from "../query/on-branch.ts";
import { findInside, isIgnored } from "../read/work-tree-snapshot.ts";
import type { Comment } from "../results/comment.ts";
import { presentRoot } from "../results/present.ts";
import { type PlacedThread, placeById } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import type { DocumentChange } from "../write/write.ts";
import { branchToRecord, findThreads, type Operation } from "./operation.ts";

export interface ApplyInput extends WriterInput {
  /** One id or several. All are applied, or none. */
  id: string | readonly string[];
  /** Works out the patch, and writes nothing. */
  dryRun?: boolean;
}

export interface ApplyResult {
  /** The suggestions, resolved unless this was a dry run. Each location is that of the text that was replaced. */
  comments: Comment[];
  dryRun: boolean;
  /** A unified diff, with paths from the root. */
  patch: string;
  /** The patch in the documents' own encodings, which `git apply` needs for those that are not UTF-8. */
  patchBytes: Uint8Array;
}

export const apply: Operation<ApplyInput, ApplyResult> = {
  name: "apply",
  summary: "Write suggestions into their documents, and resolve them",
  fields: {
    id: IDS_FIELD,
    dryRun: { type: "boolean", describe: "Only show the patch, and change nothing" },
    ...WRITER_FIELDS,
  },
  async run(draft, input): Promise<ApplyResult> {
    const { dryRun = false } = input;
    const threads = (await findThreads(draft, input.id)).map(checkApplicable);
    const placed = await placeById(draft, threads);
    await requireOnBranch(draft, [...placed.values()]);
    const changes: DocumentChange[] = [];
    for (const [path, own] of groupBy(placed.values(), ({ document }) => document)) {
      const change = await planChange(draft, path, own);
      if (Buffer.compare(change.before, change.after) !== 0) changes.push(change);
    }
    changes.sort((a, b) => compareText(a.path, b.path));

    const comments: Comment[] = [];
    const branch = await branchToRecord(draft);
    for (const place of threads.flatMap(({ id }) => placed.get(id) ?? [])) {
      const { thread } = dryRun
        ? place
        : await draft.extend(place.thread, { type: "status", status: "resolved", branch }, input);
      comments.push(presentRoot({ ...place, thread }));
    }
    for (const { path, before, after } of dryRun ? [] : changes) draft.changeDocument(path, before, after);
    const { toPatch } = await import("../suggestions/patch.ts");
    return { comments, dryRun, ...toPatch(changes) };
  },
  toJson: ({ comments, dryRun, patch }) => (dryRun ? { patch } : comments.length === 1 ? comments[0] : comments),
};

function checkApplicable(thread: Thread): Thread {
  const id = shortId(thread.id);
  if (thread.root?.suggestion === undefined)
    throw invalidInput(`${id} suggests no text`, `Make the change by hand, then \`margin resolve ${id}\`.`);
  if (thread.status !== "open")
    throw invalidInput(
      `suggestion ${id} is ${thread.status} already`,
      `To apply it all the same, \`margin reopen ${id}\` first.`,
    );
  return thread;
}

/** In the side layout an id names its thread from any branch, and the same words may stand on this one too. */
async function requireOnBranch(draft: Draft, placed: readonly PlacedThread[]): Promise<void> {
  const { threads } = await onBranch(
    draft,
    placed.map(({ thread }) => thread),
  );
  const stray = placed.find(({ thread }) => !threads.includes(thread))?.thread;
  if (!stray) return;
  const message = `suggestion ${shortId(stray.id)} is for the branch '${writtenOn(stray)}'`;
  throw invalidInput(message, "Switch to that branch, and apply it there.");
}

async function planChange(draft: Draft, path: string, threads: readonly PlacedThread[]): Promise<DocumentChange> {
  const { passageChanged, rewrite } = await import("../suggestions/rewrite.ts");
  if (isOwnPath(path)) throw invalidInput(`'${path}' is one of margin's own files`);
  const document = await draft.document(path);
  if (isIgnored(document))
    throw invalidInput(`git ignores '${path}', so no suggestion is written into it`, "Make the change by hand.");
  const text = document?.text;
  const file = findInside(draft.workspace.root, path);
  if (!text) throw passageChanged(threads[0]?.thread.id ?? "");
  if (!file)
    throw invalidInput(`'${path}' is outside your sparse checkout`, "Add its folder with `git sparse-checkout add`.");
  const before = draft.plannedContents(path) ?? readFileSync(file.realPath);
  return { path, before, after: await rewrite(text, before, threads) };
}
