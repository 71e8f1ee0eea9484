import { filesElsewhere } from "../../git/tracking.ts";
import type { Fields } from "../fields.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../query/filter.ts";
import { isHidden } from "../read/unignored.ts";
import type { Comment } from "../results/comment.ts";
import { presentRoot } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export interface PruneInput extends WriterInput {
  dryRun?: boolean;
  /** Only the command line asks before a large deletion; elsewhere this changes nothing. */
  yes?: boolean;
}

export interface ClearInput extends Filter, PruneInput {}

const DELETION_FIELDS: Fields<PruneInput> = {
  dryRun: { type: "boolean", describe: "Only show what would be deleted" },
  yes: { type: "boolean", aliases: ["y"], describe: "Do not ask before a large deletion" },
  ...WRITER_FIELDS,
};

/** Gives the threads as they were before. */
export const clear: Operation<ClearInput, Comment[]> = {
  name: "clear",
  summary: "Delete the threads that list would show, with their replies",
  fields: { ...FILTER_FIELDS, ...DELETION_FIELDS },
  run: async (draft, input) => deleteThreads(draft, await selectThreads(draft, input), input),
};

/** Gives the threads as they were before. */
export const prune: Operation<PruneInput, Comment[]> = {
  name: "prune",
  summary: "Delete the threads whose document is gone",
  fields: DELETION_FIELDS,
  async run(draft, input): Promise<Comment[]> {
    const homeless = (await selectThreads(draft, { status: "all" })).filter(
      ({ thread: { placement, status }, document }) =>
        // Without its first comment, a thread's document is only a guess.
        placement !== undefined &&
        // An open comment on removed lines may be about the very deletion.
        !(placement.anchor.side === "old" && status === "open") &&
        draft.snapshot.kindOf(document) !== "file",
    );
    if (homeless.length === 0) return [];
    const elsewhere = await filesElsewhere(draft.workspace.git);
    return deleteThreads(
      draft,
      homeless.filter(({ document }) => !elsewhere.has(document)),
      input,
    );
  },
};

async function deleteThreads(draft: Draft, chosen: readonly PlacedThread[], input: PruneInput): Promise<Comment[]> {
  // The threads of a hidden file look like orphans, and are not.
  const threads = chosen.filter(({ document }) => !isHidden(draft.workspace, document));
  for (const { thread } of input.dryRun ? [] : threads) {
    const messages = [...thread.replies, ...(thread.root?.deleted === false ? [thread.root] : [])];
    const deletions = messages.map(({ event }) => ({ type: "delete", target: event.id }) as const);
    await draft.extendAll(thread, deletions, input);
  }
  return threads.map(presentRoot);
}
