import type { Git } from "./git.ts";
import { SIDE_BRANCH } from "./side-branch.ts";

/** A local branch, or a fetched copy of a remote's. */
export interface BranchRef {
  /** As a revision: `topic`, or `origin/topic`. */
  revision: string;
  /** Without its remote. */
  name: string;
  remote: string | undefined;
  tip: string;
  /** For a local branch that tracks a remote one: that one's `name`. */
  tracks: string | undefined;
  /** The remote's HEAD points to it. */
  isDefault: boolean;
}

/** The side branch holds no code, and is left out. */
export async function listBranchRefs(git: Git): Promise<BranchRef[]> {
  const format = "--format=%(objectname) %(refname) %(symref) %(upstream)";
  const listing = await git.text(["for-each-ref", format, "refs/heads", "refs/remotes"]);
  const rows = listing.split("\n").map((line) => line.split(" "));
  const defaults = new Set(rows.map(([, , target]) => target));
  return rows.flatMap(([tip = "", ref = "", target, upstream = ""]): BranchRef[] => {
    const [, remote, name] = /^refs\/(?:heads|remotes\/([^/]+))\/(.+)$/.exec(ref) ?? [];
    if (name === undefined || name === SIDE_BRANCH || target) return [];
    const tracks = /^refs\/remotes\/[^/]+\/(.+)$/.exec(upstream)?.[1];
    return [{ revision: remote ? `${remote}/${name}` : name, name, remote, tip, tracks, isDefault: defaults.has(ref) }];
  });
}

/** A local branch goes by its upstream's name, unless it only started from that: git makes it track either way. */
export function sharedName({ name, tracks }: BranchRef, branches: readonly BranchRef[], base: string): string {
  if (tracks === undefined || tracks === name || isBaseBranch(tracks, branches, base)) return name;
  return branches.some((other) => other.remote !== undefined && other.name === name) ? name : tracks;
}

/** Whether `name` is the branch that the revision `base` names, or a remote's default one. */
export function isBaseBranch(name: string, branches: readonly BranchRef[], base: string): boolean {
  return (
    name === base || branches.some((branch) => branch.name === name && (branch.isDefault || branch.revision === base))
  );
}

/** A ref as `BranchRef.revision` has it: `origin/topic` for `refs/remotes/origin/topic`. */
export function shortRevision(revision: string): string {
  return revision.replace(/^(?:refs\/)?(?:heads|remotes)\//, "");
}
