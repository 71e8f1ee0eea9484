import { join } from "node:path";
import { listCommits } from "../../git/commits.ts";
import { listTree } from "../../git/objects.ts";
import { isShallow, promisorsOf } from "../../git/partial-clone.ts";
import { filesElsewhere } from "../../git/tracking.ts";
import { absentSubmodules, foldersAbove, ignoredFiles } from "../../git/unignored.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { count } from "../../model/phrases.ts";
import { statIfPresent } from "../../store/files.ts";
import type { Fields } from "../fields.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../query/filter.ts";
import { homeAmong } from "../query/on-branch.ts";
import { readBranches } from "../read/branch-names.ts";
import { isHidden } from "../read/unignored.ts";
import { isIgnored } from "../read/work-tree-snapshot.ts";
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
    const chosen = await selectThreads(draft, input);
    // The threads of a file that was not read look like orphans, and are not.
    const documents = await draft.snapshot.readDocuments(
      input.state === "orphaned" ? new Set(chosen.map(({ document }) => document)) : [],
    );
    return deleteThreads(
      draft,
      chosen.filter(({ document }) => !isIgnored(documents.get(document))),
      input,
    );
  },
};

/** Returns the deleted threads as they were before the deletion. */
export const prune: Operation<PruneInput, Comment[]> = {
  name: "prune",
  summary: "Delete the threads whose document is gone",
  fields: DELETION_FIELDS,
  async run(draft, input): Promise<Comment[]> {
    const withoutFile = (await selectThreads(draft, { status: "all" })).filter(
      ({ thread: { placement, status }, document }) =>
        document !== WHOLE_BRANCH &&
        // Without its first comment, a thread's document is only a guess.
        placement !== undefined &&
        // An open comment on removed lines may be about the very deletion.
        !(placement.anchor.side === "old" && status === "open") &&
        isPlainlyAbsent(draft.workspace.root, document),
    );
    if (withoutFile.length === 0) return [];
    const { git } = draft.workspace;
    const [elsewhere, submodules, ignored] = await Promise.all([
      filesElsewhere(git),
      absentSubmodules(git),
      // An ignored file may well exist in someone else's clone.
      ignoredFiles(git, [...new Set(withoutFile.map(({ document }) => `./${document}`))]),
    ]);
    const unseen = new Set([...elsewhere, ...submodules, ...ignored.map(({ path }) => path.slice("./".length))]);
    const isUnseen = (path: string): boolean =>
      unseen.has(path) || foldersAbove(path).some((folder) => unseen.has(folder));
    const gone = await withWholeHistory(
      draft,
      withoutFile.filter(({ document }) => !isUnseen(document)),
    );
    return deleteThreads(draft, draft.isSide() ? await goneOnOwnBranch(draft, gone) : gone, input);
  },
};

/** Without the history since a comment, a file that was renamed and rewritten, or split, looks like one that was deleted. */
async function withWholeHistory({ workspace }: Draft, gone: readonly PlacedThread[]): Promise<readonly PlacedThread[]> {
  const isPartial = (await promisorsOf(workspace.git)).length > 0;
  if (!isPartial && !isShallow(workspace)) return gone;
  const commits = new Set(isPartial ? [] : await listCommits(workspace.git, ["HEAD"]));
  const sure = gone.filter(({ thread }) => commits.has(thread.placement?.anchor.commit ?? ""));
  if (sure.length < gone.length) {
    const kept = `kept ${count(gone.length - sure.length, "thread")} whose document may only have moved`;
    const message = `${kept}, because this clone is ${isPartial ? "partial" : "shallow"}. Prune in a full clone.`;
    workspace.warn({ level: "warning", message });
  }
  return sure;
}

/** In the side layout a thread is deleted for every branch at once, so it stays while its own branch or the default one has its file. */
async function goneOnOwnBranch({ workspace }: Draft, gone: readonly PlacedThread[]): Promise<PlacedThread[]> {
  const branches = await readBranches(workspace);
  const homeOf = homeAmong(branches);
  const kept = new Set<PlacedThread>();
  for (const { shared, tip } of branches.refs) {
    const own = gone.filter(({ thread }) => shared === homeOf(thread) || shared === branches.defaultName);
    const files = new Set(own.length === 0 ? [] : (await listTree(workspace.git, tip)).map(({ path }) => path));
    for (const one of own)
      if (files.has(one.document) || files.has(one.thread.placement?.document ?? "")) kept.add(one);
  }
  return gone.filter((one) => !kept.has(one));
}

/** False when in doubt: the file may be behind a broken symlink, or in a folder that cannot be read. */
function isPlainlyAbsent(root: string, path: string): boolean {
  try {
    if (foldersAbove(path).some((folder) => statIfPresent(join(root, folder))?.isSymbolicLink())) return false;
    return statIfPresent(join(root, path))?.isDirectory() ?? true;
  } catch {
    return false;
  }
}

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
