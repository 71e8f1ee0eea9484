import { mkdirSync } from "node:fs";
import { setImmediate as letTimersRun } from "node:timers/promises";
import type { Environment } from "../../git/git.ts";
import { withWriteLock } from "../../store/lock.ts";
import { sideStore } from "../../store/side-store.ts";
import { isSideLayout } from "../read/side.ts";
import type { Workspace } from "../workspace.ts";
import { widenCheckout } from "./widen-checkout.ts";

/**
 * Runs `work` under the write lock, unless the margin that started this process, through a git hook, holds it. If `work`
 * changes the work tree's logs, a sparse checkout gets them first. By default it does so in every layout but `side`.
 */
export function whileLocked<Result>(
  workspace: Workspace,
  work: () => Promise<Result>,
  { changesWorkTree }: { changesWorkTree?: boolean } = {},
): Promise<Result> {
  const { stateDir, env } = workspace;
  const prepared = async (): Promise<Result> => {
    if (changesWorkTree ?? !isSideLayout(workspace)) await widenCheckout(workspace);
    return work();
  };
  if (isSideLayout(workspace)) {
    // Linked worktrees share the unsent logs, and so their lock.
    return withWriteLock(sideStore(workspace), () => {
      mkdirSync(stateDir, { recursive: true });
      return prepared();
    });
  }
  return env.MARGIN_LOCK_HELD === stateDir ? prepared() : withWriteLock(stateDir, prepared);
}

/** A loop under the lock, which a timer must keep fresh between the steps. With a `task`, it shows its progress. */
export async function stepByStep<Item>(
  workspace: Workspace,
  task: string | undefined,
  items: readonly Item[],
  step: (item: Item) => void,
): Promise<void> {
  for (const [index, item] of items.entries()) {
    step(item);
    if (task) workspace.progress(task, index + 1, items.length);
    await letTimersRun();
  }
}

/** For git commands that run hooks under the lock. A hook that wrote a comment would otherwise wait for itself. */
export function lendLock({ stateDir }: Workspace): Environment {
  return { MARGIN_LOCK_HELD: stateDir };
}
