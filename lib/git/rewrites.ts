// In the commit graph, a rewritten branch looks the same as one that has diverged. The reflogs tell them apart.
import { type Commit, changesOutside, listCommits, readCommits } from "./commits.ts";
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
  // `git clone` logs no entry for a remote branch. Its first position is only the old value of the oldest entry.
  const first = await findCommit(git, entries.length > 0 ? `${ref}@{${entries.length}}` : ref);
  return { positions: [...entries, ...(first ? [{ commit: first }] : [])], isLogged: entries.length > 0 };
}

/** Git's default for `gc.reflogExpireUnreachable`, which covers the entries that show a rewrite. */
const REFLOG_LIFE_MS = 30 * 24 * 60 * 60 * 1000;

/** Whether a commit is so old that git may have expired the record of a rewrite that removed it. */
export function mayOutliveReflog({ committer }: Commit, now: Date): boolean {
  return now.getTime() - committer.time > REFLOG_LIFE_MS;
}

interface Histories {
  head: string;
  /** The remote branch's commit. */
  theirs: string;
  /** Where the local branch has been. */
  local: readonly Position[];
  /** Where the remote branch was seen before, newest first. */
  remote: readonly Position[];
}

export interface Comparison extends Histories {
  /** Who has rewritten commits that both sides had. */
  rewritten: "local" | "remote" | "both" | undefined;
  /** The commits that only the remote branch has, newest first. */
  incoming: string[];
  /** Those of them that the local branch once had. */
  discarded: string[];
  /** The commits that the remote branch once had, and has no more. */
  abandoned: Set<string>;
}

/** Works out which side has rewritten its history. A commit that changes only `folder` does not count as code. */
export async function compareHistories(git: Git, folder: string, histories: Histories): Promise<Comparison> {
  const { head, theirs, local, remote } = histories;
  const only = async (these: readonly string[], others: readonly string[]): Promise<Set<string>> =>
    new Set(await listCommits(git, [...these, ...others.map((commit) => `^${commit}`)]));
  const seen = remote.map(({ commit }) => commit);
  const [incoming, abandoned] = await Promise.all([only([theirs], [head]), only(seen, [theirs])]);
  const comparison = { ...histories, incoming: [...incoming], abandoned };
  if (incoming.size + abandoned.size === 0) return { ...comparison, discarded: [], rewritten: undefined };

  const [neverHad, notInHead] = await Promise.all([
    only([theirs, ...seen], [head, ...local.map(({ commit }) => commit)]),
    only([theirs, ...seen], [head]),
  ]);
  let discarded = [...incoming].filter((commit) => !neverHad.has(commit));
  // If the local branch lost commits by following someone else's force-push, the user did not discard them, and their
  // return is an ordinary pull. `agreed` is the newest remote position that HEAD contains, and `replaced` the newest
  // one before it that HEAD does not.
  const agreed = seen.findIndex((commit) => !notInHead.has(commit));
  const replaced = agreed < 0 ? -1 : seen.findIndex((commit, index) => index > agreed && notInHead.has(commit));
  if (discarded.length > 0 && replaced > 0 && !remote[replaced - 1]?.isPush) {
    const lostThere = await only(seen.slice(replaced), [head]);
    discarded = discarded.filter((commit) => !lostThere.has(commit));
  }
  const hasOwnCode = async (): Promise<boolean> =>
    (await readCommits(git, [head, `^${theirs}`])).some((one) => !abandoned.has(one.id) && changesOutside(folder, one));
  const decide = (rewritten: Comparison["rewritten"]): Comparison => ({ ...comparison, discarded, rewritten });

  // Both sides have dropped the last commit that they shared, and the user has new code since.
  const lastShared = [theirs, ...seen].find((commit) => !neverHad.has(commit)) ?? "";
  if (abandoned.has(lastShared) && notInHead.has(lastShared) && (await hasOwnCode())) return decide("both");
  // The commits that the remote branch has dropped and the local one still has.
  const stale = [...abandoned].filter((commit) => !notInHead.has(commit));
  if (stale.length > 0) {
    // If the remote lost them before this clone's last push, the user has kept them or gone back to them on purpose.
    const lastPush = remote.findIndex(({ isPush }) => isPush);
    const lostSince = lastPush < 0 ? abandoned : await only(seen.slice(0, lastPush + 1), [theirs]);
    if (stale.some((commit) => lostSince.has(commit))) return decide("remote");
    return decide(incoming.size > 0 ? "local" : undefined);
  }
  if (discarded.length === 0) return decide(undefined);
  // A commit that was moved to another branch before any push can come back in a pull request. That is no rewrite.
  const wasShared = seen.length === 0 || seen.some((commit) => discarded.includes(commit));
  return decide(wasShared || (await hasOwnCode()) ? "local" : undefined);
}
