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

const RECENT_BRANCHES = 50;

/** `target` is where a symbolic ref points, and is empty for any other. */
export type Ref = Record<"tip" | "ref" | "target" | "upstream", string>;

/** Every local and remote branch. `more` holds flags for `git for-each-ref`, or further folders of refs. */
export async function listRefs(git: Git, more: readonly string[] = []): Promise<Ref[]> {
  const format = "--format=%(objectname) %(refname) %(symref) %(upstream)";
  return (await git.lines(["for-each-ref", format, ...more, "refs/heads", "refs/remotes"])).map((line) => {
    const [tip = "", ref = "", target = "", upstream = ""] = line.split(" ");
    return { tip, ref, target, upstream };
  });
}

/** The usual names of the default branch, and then the tips of the branches that changed last. */
export async function leadingBranches(git: Git): Promise<string[]> {
  const recent = await listRefs(git, ["--sort=-committerdate", `--count=${RECENT_BRANCHES}`]);
  return ["origin/HEAD", "origin/main", "origin/master", "main", "master", ...recent.map(({ tip }) => tip)];
}

export async function listBranchRefs(git: Git): Promise<BranchRef[]> {
  return branchesAmong(await listRefs(git));
}

/** The side branch holds no code, and is left out. */
export function branchesAmong(refs: readonly Ref[]): BranchRef[] {
  const defaults = new Set(refs.map(({ target }) => target));
  return refs.flatMap(({ tip, ref, target, upstream }): BranchRef[] => {
    const [, remote, name] = /^refs\/(?:heads|remotes\/([^/]+))\/(.+)$/.exec(ref) ?? [];
    if (name === undefined || name === SIDE_BRANCH || target) return [];
    const tracks = /^refs\/remotes\/[^/]+\/(.+)$/.exec(upstream)?.[1];
    return [{ revision: remote ? `${remote}/${name}` : name, name, remote, tip, tracks, isDefault: defaults.has(ref) }];
  });
}

/**
 * The name that other clones know a branch by: that of its upstream. Git also makes a new branch track the one that it
 * only started from, and such a branch keeps its own name.
 */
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
