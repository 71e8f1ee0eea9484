import { mkdirSync } from "node:fs";
import type { Environment } from "../../git/git.ts";
import { withWriteLock } from "../../store/lock.ts";
import { sideStore } from "../../store/side-store.ts";
import { isSideLayout } from "../read/side.ts";
import type { Workspace } from "../workspace.ts";

/** Runs `work` under the write lock, unless the margin that started this process, through a git hook, holds it. */
export function whileLocked<Result>(workspace: Workspace, work: () => Promise<Result>): Promise<Result> {
  const { stateDir, env } = workspace;
  if (isSideLayout(workspace)) {
    // Linked worktrees share the unsent logs, and so their lock.
    return withWriteLock(sideStore(workspace), () => {
      mkdirSync(stateDir, { recursive: true });
      return work();
    });
  }
  return env.MARGIN_LOCK_HELD === stateDir ? work() : withWriteLock(stateDir, work);
}

/** For git commands that run hooks under the lock. A hook that wrote a comment would otherwise wait for itself. */
export function lendLock({ stateDir }: Workspace): Environment {
  return { MARGIN_LOCK_HELD: stateDir };
}
