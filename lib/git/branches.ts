import type { Git } from "./git.ts";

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

export async function listBranchRefs(git: Git): Promise<BranchRef[]> {
  const format = "--format=%(objectname) %(refname) %(symref) %(upstream)";
  const listing = await git.text(["for-each-ref", format, "refs/heads", "refs/remotes"]);
  const rows = listing.split("\n").map((line) => line.split(" "));
  const defaults = new Set(rows.map(([, , target]) => target));
  return rows.flatMap(([tip = "", ref = "", target, upstream = ""]): BranchRef[] => {
    const [, remote, name] = /^refs\/(?:heads|remotes\/([^/]+))\/(.+)$/.exec(ref) ?? [];
    if (name === undefined || target) return [];
    const tracks = /^refs\/remotes\/[^/]+\/(.+)$/.exec(upstream)?.[1];
    return [{ revision: remote ? `${remote}/${name}` : name, name, remote, tip, tracks, isDefault: defaults.has(ref) }];
  });
}
