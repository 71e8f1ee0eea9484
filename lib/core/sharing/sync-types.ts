import type { Remark } from "./remarks.ts";

export interface SyncInput {
  /** The message of every commit that is made. By default, git's setting `margin.syncMessage`. */
  message?: string;
  /**
   * Pushes the branch's other commits too. Without it, comments that come after such commits are not pushed.
   * In the side layout, it sends the threads of unpublished branches too.
   */
  all?: boolean;
  /** Publishes the branch under its own name, and makes that its upstream. */
  setUpstream?: boolean;
  /** After a rebase or an amend: replaces the remote branch, unless that would drop someone else's code. */
  forceWithLease?: boolean;
  /** Fetches, and tells what would happen. No branch and no file changes. */
  dryRun?: boolean;
}

export interface SyncResult {
  branch: string;
  /** The remote branch that it pushes to, as in `origin/main`. */
  upstream: string;
  /** The number of comments and other events that were committed. */
  committed: number;
  /** The number of commits that came in. */
  pulled: number;
  /** The number of commits that went out. */
  pushed: number;
  /** What came in and what went out, oldest first. */
  received: Remark[];
  sent: Remark[];
  /** What was written here and may not be shared yet. A warning says why. */
  held: Remark[];
  /** What a rewrite of the remote branch removed, and `recover` brings back. */
  dropped: Remark[];
  /** Whose rewrite of the branch's history was carried through: yours to the remote, or the remote's to you. */
  rewritten?: "local" | "remote";
}

export const DEFAULT_SYNC_MESSAGE = "Update comments";

/** The result of a sync that has done nothing so far. */
export function emptyResult(branch: string, upstream: string): SyncResult {
  return { branch, upstream, committed: 0, pulled: 0, pushed: 0, received: [], sent: [], held: [], dropped: [] };
}
