import type { Environment } from "../../git/git.ts";
import { withWriteLock } from "../../store/lock.ts";
import type { Workspace } from "../workspace.ts";

/** Runs `work` under the write lock, unless the margin that started this process, through a git hook, holds it. */
export function whileLocked<Result>({ stateDir, env }: Workspace, work: () => Promise<Result>): Promise<Result> {
  return env.MARGIN_LOCK_HELD === stateDir ? work() : withWriteLock(stateDir, work);
}

/** For git commands that run hooks under the lock. A hook that wrote a comment would otherwise wait for itself. */
export function lendLock({ stateDir }: Workspace): Environment {
  return { MARGIN_LOCK_HELD: stateDir };
}
