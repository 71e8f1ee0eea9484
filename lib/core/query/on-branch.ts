// The side branch holds the threads of every branch. This says which of them show on one.
import { ancestorsAmong } from "../../git/commits.ts";
import { isShallow } from "../../git/partial-clone.ts";
import { findNarrowRemotes } from "../../git/refspecs.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { count } from "../../model/phrases.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { CACHES } from "../caches.ts";
import { type Branches, readBranches } from "../read/branch-names.ts";
import { isBeside } from "../read/log.ts";
import type { View } from "../read/view.ts";
import { type PlacedThread, placeById } from "../tracking/placing.ts";
import type { Workspace } from "../workspace.ts";

export interface OnBranch {
  /** Those that may show, in the order given. Only they need to be placed. */
  threads: readonly Thread[];
  /** Whether one of those does. */
  shows(placed: PlacedThread): boolean;
}

/** The branch that a thread was begun on. One whose first comment is elsewhere goes by its first reply. */
export function writtenOn({ root, replies }: Thread): string | undefined {
  return (root ?? replies[0])?.event.branch;
}

/**
 * A thread shows if the branch's own logs carry it, if it was written on the branch or at a commit in its history, or
 * if it was written on the default branch or on one that is gone and its passage is found.
 */
export async function onBranch(view: View, threads: readonly Thread[]): Promise<OnBranch> {
  const all = { threads, shows: () => true };
  const beside = view.isSide() ? threads.filter(isBeside) : [];
  if (beside.length === 0) return all;
  const { commit: tip, branch } = await view.head();
  const foreign = beside.filter((thread) => branch === undefined || writtenOn(thread) !== branch);
  if (foreign.length === 0) return all;

  const branches = await readBranches(view.workspace);
  const [sharedNames, { defaultName, refs }] = [sharedNamesOf(branches), branches];
  const commitsOf = (thread: Thread): string[] => {
    const { commit = "", side } = thread.root?.event.anchor ?? {};
    const home = side === "old" ? sharedNames.get(writtenOn(thread) ?? "") : undefined;
    // A comment on removed lines records the base, which other branches have too. Its own branch stands in for it.
    return home === undefined || home === defaultName
      ? [commit]
      : refs.filter(({ shared }) => shared === home).map((ref) => ref.tip);
  };
  const inHistory = await findInHistory(view.workspace, tip, foreign.flatMap(commitsOf));
  const [hidden, ifFound] = [new Set<Thread>(), new Set<Thread>()];
  for (const thread of foreign) {
    const name = sharedNames.get(writtenOn(thread) ?? "");
    if ((name !== undefined && name === branch) || commitsOf(thread).some((commit) => inHistory[commit])) continue;
    const hasPassage = thread.placement?.document !== WHOLE_BRANCH;
    (hasPassage && (name === undefined || name === defaultName) ? ifFound : hidden).add(thread);
  }
  return {
    threads: threads.filter((thread) => !hidden.has(thread)),
    shows: ({ thread, location }) => !ifFound.has(thread) || location?.state !== "orphaned",
  };
}

function sharedNamesOf({ refs }: Branches): Map<string, string> {
  const names = new Map(refs.map(({ name, shared }) => [name, shared]));
  for (const { shared } of refs) names.set(shared, shared);
  return names;
}

/** Gives the branch that a thread belongs to: the one it was written on or, once that is gone, the default one. */
export function homeAmong(branches: Branches): (thread: Thread) => string | undefined {
  const names = sharedNamesOf(branches);
  return (thread) => names.get(writtenOn(thread) ?? "") ?? branches.defaultName;
}

/** In the side layout, leaves out the threads of a branch that may only look gone, in a clone that does not fetch all. */
export async function keepOfFetchedBranches(
  view: View,
  placed: readonly PlacedThread[],
): Promise<readonly PlacedThread[]> {
  const { workspace } = view;
  if (!view.isSide() || !(isShallow(workspace) || (await findNarrowRemotes(workspace.git)).isAll)) return placed;
  const known = new Set([
    ...sharedNamesOf(await readBranches(workspace)).keys(),
    (await view.head()).branch,
    undefined,
  ]);
  const sure = placed.filter(({ thread }) => known.has(writtenOn(thread)));
  if (sure.length < placed.length) {
    const left = `left ${count(placed.length - sure.length, "thread")} alone, whose branch this clone may not have fetched`;
    workspace.warn({ level: "warning", message: `${left}. Run this in a full clone.` });
  }
  return sure;
}

/** In the side layout, a write reaches every branch at once. This keeps the threads that belong to the current one. */
export async function keepAtHome(view: View, placed: readonly PlacedThread[]): Promise<readonly PlacedThread[]> {
  if (!view.isSide()) return placed;
  const [{ branch }, homeOf] = [await view.head(), homeAmong(await readBranches(view.workspace))];
  const own = placed.filter(({ thread }) => writtenOn(thread) === branch || homeOf(thread) === branch);
  return keepOfFetchedBranches(view, own);
}

/** Like `placeById`, without the threads that belong to other branches. */
export async function placeOnBranch(view: View, all: readonly Thread[]): Promise<Map<string, PlacedThread>> {
  const { threads, shows } = await onBranch(view, all);
  return new Map([...(await placeById(view, threads))].filter(([, placed]) => shows(placed)));
}

/** Those of `all` that show on the view's branch. It places only those that it must. */
export async function keepOnBranch(view: View, all: readonly Thread[]): Promise<Thread[]> {
  const { threads, shows } = await onBranch(view, all);
  const unsure = threads.filter((thread) => isVisible(thread) && !shows({ thread, document: "", location: LOST }));
  const placed = await placeById(view, unsure);
  return threads.filter(({ id }) => [placed.get(id)].every((one) => !one || shows(one)));
}

const LOST = { state: "orphaned" } as const;

async function findInHistory(
  workspace: Workspace,
  tip: string | undefined,
  commits: readonly string[],
): Promise<Record<string, boolean>> {
  if (tip === undefined) return {};
  const { git, cache } = workspace;
  const slot = CACHES.ancestors(workspace, tip);
  const known = cache.read<Record<string, boolean>>(slot) ?? {};
  const unknown = [...new Set(commits)].filter((commit) => commit !== "" && known[commit] === undefined);
  if (unknown.length === 0) return known;
  const found = await ancestorsAmong(git, unknown, tip);
  for (const commit of unknown) known[commit] = found.has(commit);
  cache.write(slot, known);
  return known;
}
