// The graph alone cannot tell a rewritten branch from one that has diverged. Where each side has been before can.
import { changesOutside, listCommits, readCommits } from "./commits.ts";
import type { Git } from "./git.ts";
import { findCommit } from "./objects.ts";

/** A commit that a ref has pointed at. */
export interface Position {
  commit: string;
  /** Set where a push from this clone put it there. */
  isPush?: boolean;
}

/** Newest first, and empty for a ref that does not exist. */
export async function readPositions(git: Git, ref: string): Promise<{ positions: Position[]; isLogged: boolean }> {
  const args = ["log", "--walk-reflogs", "--no-show-signature", "--ignore-missing", "--format=%H %gs", ref, "--"];
  const entries = Array.from(
    (await git.text(args)).matchAll(/^(\w+) (update by push)?/gm),
    ([, commit = "", push]) => ({
      commit,
      isPush: push !== undefined,
    }),
  );
  // A clone logs no first position for a remote's branch. It survives only as what the oldest entry replaced.
  const first = await findCommit(git, entries.length > 0 ? `${ref}@{${entries.length}}` : ref);
  return { positions: [...entries, ...(first ? [{ commit: first }] : [])], isLogged: entries.length > 0 };
}

export interface Histories {
  head: string;
  /** The remote branch's commit. */
  theirs: string;
  /** Where the local branch has been. */
  local: readonly Position[];
  /** Where the remote branch was seen before, newest first. */
  remote: readonly Position[];
}

export interface Standing extends Histories {
  /** Who has rewritten commits that both sides had. */
  rewritten: "local" | "remote" | "both" | undefined;
  /** The commits that only the remote branch has, newest first. */
  incoming: string[];
  /** Those of them that the local branch once had. */
  discarded: string[];
  /** The commits that the remote branch once had, and has no more. */
  abandoned: Set<string>;
}

/** `folder` holds the comments: a commit that changes nothing else is not the user's work. */
export async function compareHistories(git: Git, folder: string, histories: Histories): Promise<Standing> {
  const { head, theirs, local, remote } = histories;
  const only = async (these: readonly string[], others: readonly string[]): Promise<Set<string>> =>
    new Set(await listCommits(git, [...these, ...others.map((commit) => `^${commit}`)]));
  const seen = remote.map(({ commit }) => commit);
  const [incoming, abandoned] = await Promise.all([only([theirs], [head]), only(seen, [theirs])]);
  const standing = { ...histories, incoming: [...incoming], abandoned };
  if (incoming.size + abandoned.size === 0) return { ...standing, discarded: [], rewritten: undefined };

  const [neverHad, notInHead] = await Promise.all([
    only([theirs, ...seen], [head, ...local.map(({ commit }) => commit)]),
    only([theirs, ...seen], [head]),
  ]);
  let discarded = [...incoming].filter((commit) => !neverHad.has(commit));
  // What the local branch lost by following someone else's rewrite, it did not discard. They may put it back.
  const agreed = seen.findIndex((commit) => !notInHead.has(commit));
  const replaced = agreed < 0 ? -1 : seen.findIndex((commit, index) => index > agreed && notInHead.has(commit));
  if (discarded.length > 0 && replaced > 0 && !remote[replaced - 1]?.isPush) {
    const lostThere = await only(seen.slice(replaced), [head]);
    discarded = discarded.filter((commit) => !lostThere.has(commit));
  }
  const hasOwnCode = async (): Promise<boolean> =>
    (await readCommits(git, [head, `^${theirs}`])).some((one) => !abandoned.has(one.id) && changesOutside(folder, one));
  const decide = (rewritten: Standing["rewritten"]): Standing => ({ ...standing, discarded, rewritten });

  const lastShared = [theirs, ...seen].find((commit) => !neverHad.has(commit)) ?? "";
  if (abandoned.has(lastShared) && notInHead.has(lastShared) && (await hasOwnCode())) return decide("both");
  const stale = [...abandoned].filter((commit) => !notInHead.has(commit));
  if (stale.length > 0) {
    // Commits that were gone by this clone's last push are here because the user kept them, or went back to them.
    const lastPush = remote.findIndex(({ isPush }) => isPush);
    const lostSince = lastPush < 0 ? abandoned : await only(seen.slice(0, lastPush + 1), [theirs]);
    if (stale.some((commit) => lostSince.has(commit))) return decide("remote");
    return decide(incoming.size > 0 ? "local" : undefined);
  }
  if (discarded.length === 0) return decide(undefined);
  // A commit can also be moved from this branch to another, and arrive later through a pull request.
  const wasShared = seen.length === 0 || seen.some((commit) => discarded.includes(commit));
  return decide(wasShared || (await hasOwnCode()) ? "local" : undefined);
}
