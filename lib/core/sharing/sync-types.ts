export interface SyncInput {
  /** The message of the commit. */
  message?: string;
  /** Pushes the branch's other commits too. Without it, comments that come after such commits are not pushed. */
  all?: boolean;
  /** Publishes the branch under its own name, and makes that its upstream. */
  setUpstream?: boolean;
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
}
