// A deletion reaches every clone, so it takes only the threads whose text this one knows to be gone.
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
import { readBranches } from "../read/branch-names.ts";
import { promisorsOf } from "../read/settings.ts";
import type { View } from "../read/view.ts";
import { isIgnored } from "../read/work-tree-snapshot.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { selectThreads } from "./filter.ts";
import { homeAmong, keepOfFetchedBranches } from "./on-branch.ts";

/** The ways in which a clone can be incomplete. In each, text that moved or was rewritten can look deleted. */
const LACKS = {
  partial: "is partial",
  shallow: "is shallow",
  narrow: "fetches only some branches",
  trunkless: "does not know the default branch",
} as const;
type Lack = keyof typeof LACKS;

/** Those of some orphans that would be orphans in a full clone too. */
export async function keepSureOrphans(view: View, chosen: readonly PlacedThread[]): Promise<readonly PlacedThread[]> {
  // The threads of a file that was not read look like orphans, and are not.
  const documents = await view.snapshot.readDocuments(new Set(chosen.map(({ document }) => document)));
  const orphans = chosen.filter(({ document }) => !isIgnored(documents.get(document)));
  return surelyLost(view, orphans, await lackOfHistory(view));
}

/** The threads, of any status, whose document is gone. */
export async function selectWithoutDocument(view: View): Promise<readonly PlacedThread[]> {
  const absent = (await selectThreads(view, { status: "all" })).filter(
    ({ thread: { placement, status }, document }) =>
      document !== WHOLE_BRANCH &&
      // Without its first comment, a thread's document is only a guess.
      placement !== undefined &&
      // An open comment on removed lines may be about the very deletion.
      !(placement.anchor.side === "old" && status === "open") &&
      isPlainlyAbsent(view.workspace.root, document),
  );
  // A folder has taken the place of a file, unless it is a submodule, which is a document itself.
  const present = await view.snapshot.readDocuments(new Set(absent.map(({ document }) => document)));
  const withoutFile = absent.filter(({ document }) => !present.has(document));
  if (withoutFile.length === 0) return [];
  const { git } = view.workspace;
  const [elsewhere, submodules, ignored] = await Promise.all([
    filesElsewhere(git),
    absentSubmodules(git),
    // An ignored file may well exist in someone else's clone.
    ignoredFiles(git, [...new Set(withoutFile.map(({ document }) => `./${document}`))]),
  ]);
  const unseen = new Set([...elsewhere, ...submodules, ...ignored.map(({ path }) => path.slice("./".length))]);
  // `ignoredFiles` misses the rules that a sparse checkout leaves out.
  const skipped = mayBeSparse(view.workspace) ? listSkipped(view.workspace) : [];
  for (const { path } of skipped) if (posix.basename(path) === ".gitignore") unseen.add(posix.dirname(path));
  const isUnseen = (path: string): boolean => [path, ...foldersAbove(path), "."].some((name) => unseen.has(name));
  const lack = (await lackOfHistory(view)) ?? ((await findNarrowRemotes(git)).isAll ? "narrow" : undefined);
  const lost = withoutFile.filter(({ document }) => !isUnseen(document));
  const gone = await keepOfFetchedBranches(view, await surelyLost(view, lost, lack));
  return view.isSide() ? goneOnOwnBranch(view, gone) : gone;
}

async function lackOfHistory({ workspace, isSide }: View): Promise<Lack | undefined> {
  if ((await promisorsOf(workspace)).length > 0) return "partial";
  // In the side layout a deletion also holds on the default branch, which may still have the text.
  const { refs = [], defaultName } = isSide() ? await readBranches(workspace) : {};
  if (defaultName === undefined && refs.some(({ remote }) => remote)) return "trunkless";
  return isShallow(workspace) ? "shallow" : undefined;
}

/** In a clone with such a lack, only the threads whose file it can follow from the commit that they were written on. */
async function surelyLost(
  { workspace }: View,
  lost: readonly PlacedThread[],
  lack: Lack | undefined,
): Promise<readonly PlacedThread[]> {
  if (lack === undefined || lost.length === 0) return lost;
  const commits = new Set(lack === "partial" || lack === "trunkless" ? [] : await listCommits(workspace.git, ["HEAD"]));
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
async function goneOnOwnBranch({ workspace }: View, gone: readonly PlacedThread[]): Promise<PlacedThread[]> {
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
