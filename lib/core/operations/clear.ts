import { join, posix } from "node:path";
import { listCommits } from "../../git/commits.ts";
import { listTree, sizesOfBlobs } from "../../git/objects.ts";
import { isShallow } from "../../git/partial-clone.ts";
import { findNarrowRemotes } from "../../git/refspecs.ts";
import { listSkipped, mayBeSparse } from "../../git/sparse.ts";
import { filesElsewhere } from "../../git/tracking.ts";
import { absentSubmodules, foldersAbove, ignoredFiles } from "../../git/unignored.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { count } from "../../model/phrases.ts";
import { statIfPresent } from "../../store/files.ts";
import type { Fields } from "../fields.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../query/filter.ts";
import { homeAmong, keepOfFetchedBranches } from "../query/on-branch.ts";
import { readBranches } from "../read/branch-names.ts";
import { promisorsOf } from "../read/settings.ts";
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

/** The ways in which a clone can be incomplete. In each, text that moved or was rewritten can look deleted. */
const LACKS = { partial: "is partial", shallow: "is shallow", narrow: "fetches only some branches" } as const;
type Lack = keyof typeof LACKS;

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
    if (input.state !== "orphaned") return deleteThreads(draft, chosen, input);
    // The threads of a file that was not read look like orphans, and are not.
    const documents = await draft.snapshot.readDocuments(new Set(chosen.map(({ document }) => document)));
    const orphans = chosen.filter(({ document }) => !isIgnored(documents.get(document)));
    return deleteThreads(draft, await surelyLost(draft, orphans, await lackOfHistory(draft)), input);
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
    // `ignoredFiles` misses the rules that a sparse checkout leaves out.
    const skipped = mayBeSparse(draft.workspace) ? listSkipped(draft.workspace) : [];
    for (const { path } of skipped) if (posix.basename(path) === ".gitignore") unseen.add(posix.dirname(path));
    const isUnseen = (path: string): boolean => [path, ...foldersAbove(path), "."].some((name) => unseen.has(name));
    const lack = (await lackOfHistory(draft)) ?? ((await findNarrowRemotes(git)).isAll ? "narrow" : undefined);
    const lost = withoutFile.filter(({ document }) => !isUnseen(document));
    const gone = await keepOfFetchedBranches(draft, await surelyLost(draft, lost, lack));
    return deleteThreads(draft, draft.isSide() ? await goneOnOwnBranch(draft, gone) : gone, input);
  },
};

async function lackOfHistory({ workspace }: Draft): Promise<Lack | undefined> {
  if ((await promisorsOf(workspace)).length > 0) return "partial";
  return isShallow(workspace) ? "shallow" : undefined;
}

/** In a clone with such a lack, only the threads whose file it can follow from the commit that they were written on. */
async function surelyLost(
  { workspace, isSide }: Draft,
  lost: readonly PlacedThread[],
  lack: Lack | undefined,
): Promise<readonly PlacedThread[]> {
  if (lack === undefined || lost.length === 0) return lost;
  // In the side layout a deletion also holds on the default branch, which may still have the text.
  const isBlind = lack === "partial" || (isSide() && (await readBranches(workspace)).defaultName === undefined);
  const commits = new Set(isBlind ? [] : await listCommits(workspace.git, ["HEAD"]));
  const nameOf = ({ thread: { placement } }: PlacedThread): string =>
    `${placement?.anchor.commit}:${placement?.document}`;
  const inHistory = lost.filter(({ thread }) => commits.has(thread.placement?.anchor.commit ?? ""));
  const files = await sizesOfBlobs(workspace.git, inHistory.map(nameOf));
  const sure = inHistory.filter((one) => files.has(nameOf(one)));
  if (sure.length < lost.length) {
    const kept = `kept ${count(lost.length - sure.length, "thread")} whose text may only be elsewhere`;
    workspace.warn({
      level: "warning",
      message: `${kept}, because this clone ${LACKS[lack]}. Run this in a full clone.`,
    });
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
