import { setTimeout as sleep } from "node:timers/promises";
import { invalidInput, toMarginError } from "../../model/errors.ts";
import { isSideLayout } from "../read/side.ts";
import type { Warning, Workspace } from "../workspace.ts";
import { perform } from "./operation.ts";
import { type SyncInput, type SyncResult, sync } from "./sync.ts";

/** The longest that a timer can wait. */
const MAX_PAUSE_MS = 2 ** 31 - 1;

/**
 * Syncs now, and again so many seconds after each time, until `signal` is aborted. A failure is a warning, given once
 * for as long as it lasts. In the other layouts it throws at once, since a sync there commits and pulls.
 */
export function keepSyncing(
  workspace: Workspace,
  seconds: number,
  signal: AbortSignal,
  onResult: (result: SyncResult) => void | Promise<void> = () => {},
  input: SyncInput = {},
): Promise<void> {
  const needsSide = (): Error =>
    invalidInput("continuous syncing needs the side layout", "Choose it with `margin init --layout side`.");
  if (!isSideLayout(workspace)) throw needsSide();
  if (!(seconds >= 1)) throw invalidInput("there must be at least 1 second between two syncs");
  const loop = async (): Promise<void> => {
    let told = new Set<string>();
    while (!signal.aborted) {
      const earlier = told;
      const warn = (warning: Warning): void => {
        if (!earlier.has(warning.message)) workspace.warn(warning);
        told.add(warning.message);
      };
      told = new Set();
      // The clone can leave the layout meanwhile.
      const syncing = isSideLayout(workspace)
        ? perform({ ...workspace, warn }, sync, input)
        : Promise.reject(needsSide());
      await syncing.then(onResult, (cause) => {
        const { message, hint } = toMarginError(cause);
        if (!signal.aborted) warn({ level: "warning", message: [message, hint].filter(Boolean).join("\n") });
      });
      await sleep(Math.min(seconds * 1000, MAX_PAUSE_MS), undefined, { signal }).catch(() => {});
    }
  };
  return loop();
}
