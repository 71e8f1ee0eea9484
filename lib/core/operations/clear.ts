import type { Fields } from "../fields.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../query/filter.ts";
import { keepSureOrphans, selectWithoutDocument } from "../query/lost-text.ts";
import { keepOfFetchedBranches } from "../query/on-branch.ts";
import { isHidden } from "../read/unignored.ts";
import type { Comment } from "../results/comment.ts";
import { presentRoot } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import { branchToRecord, type Operation } from "./operation.ts";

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

/** Returns the deleted threads as they were before the deletion. */
export const clear: Operation<ClearInput, Comment[]> = {
  name: "clear",
  summary: "Delete the threads that list would show, with their replies",
  fields: { ...FILTER_FIELDS, ...DELETION_FIELDS, run: FILTER_FIELDS.run },
  async run(draft, input): Promise<Comment[]> {
    const shown = await selectThreads(draft, input);
    const chosen = input.allBranches || input.branch !== undefined ? shown : await keepOfFetchedBranches(draft, shown);
    return deleteThreads(draft, input.state === "orphaned" ? await keepSureOrphans(draft, chosen) : chosen, input);
  },
};

/** Returns the deleted threads as they were before the deletion. */
export const prune: Operation<PruneInput, Comment[]> = {
  name: "prune",
  summary: "Delete the threads whose document is gone",
  fields: DELETION_FIELDS,
  async run(draft, input): Promise<Comment[]> {
    return deleteThreads(draft, await selectWithoutDocument(draft), input);
  },
};

async function deleteThreads(draft: Draft, chosen: readonly PlacedThread[], input: PruneInput): Promise<Comment[]> {
  const threads = chosen.filter(({ document }) => !isHidden(draft.workspace, document));
  const branch = await branchToRecord(draft);
  for (const { thread } of input.dryRun ? [] : threads) {
    const messages = [...thread.replies, ...(thread.root?.deleted === false ? [thread.root] : [])];
    const deletions = messages.map(({ event }) => ({ type: "delete", target: event.id, branch }) as const);
    await draft.extendAll(thread, deletions, input);
  }
  return threads.map(presentRoot);
}
