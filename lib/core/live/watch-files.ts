import { setTimeout as sleep } from "node:timers/promises";
import type { FSWatcher } from "chokidar";
import { HEAD_AND_INDEX, isGitAtWork } from "../../git/activity.ts";
import { holdsSideRef } from "../../git/side-branch.ts";
import { systemCode, toMarginError } from "../../model/errors.ts";
import { pathWithin } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { SIDE_STORE } from "../../store/side-store.ts";
import type { Workspace } from "../workspace.ts";

interface FileWatcher {
  /** Replaces the documents to watch: paths from the root, which need not exist. New ones bring a hint. */
  setDocuments(paths: Iterable<string>): void;
  close(): Promise<void>;
}

const BRANCHES = /^refs\/(?:heads|remotes)(?:$|\/)(?!.*\.lock$)/;
const SIDE_LOGS = new RegExp(`^${SIDE_STORE}(?:$|/state$|/\\.comments)`);

/** Long enough to take an editor's save as one change, and for the file to get a stamp. */
const QUIET_MS = 30;
/** A steady stream of writes must not put the hint off for ever. */
const LONGEST_WAIT_MS = 150;

/**
 * Calls `onHint` when the logs, the side branch, HEAD, the index or a named document may have changed. A hint means "look again" and
 * nothing more. Every change after the promise resolves is followed by one. With `branches`, so is a move of any branch.
 */
export async function watchFiles(
  workspace: Workspace,
  onHint: () => void,
  { branches = false } = {},
): Promise<FileWatcher> {
  const { root, gitDir, commonDir } = workspace;
  const hint = debounce(() => (isGitAtWork(workspace) ? hint.soon() : onHint()));
  const start = (folder: string, wants: (path: string) => boolean): Promise<FSWatcher> =>
    watchWithin(workspace, folder, wants, hint.soon);
  const gitFiles = withFolders(HEAD_AND_INDEX);
  const fixed = await Promise.all([
    start(root, isOwnPath),
    start(gitDir, (path) => gitFiles.has(path)),
    start(commonDir, (path) => holdsSideRef(path) || SIDE_LOGS.test(path) || (branches && BRANCHES.test(path))),
  ]);

  let wanted = new Set<string>();
  let documents: Promise<FSWatcher | undefined> = Promise.resolve(undefined);
  let isClosed = false;
  return {
    setDocuments(paths): void {
      const [earlier, next] = [wanted, withFolders(paths)];
      if (isClosed || [...next].every((path) => earlier.has(path))) return;
      wanted = next;
      // chokidar never looks again at what it has ignored, so a new watcher takes over from the old.
      documents = documents.then(async (old) => {
        if (isClosed || wanted !== next) return old;
        const fresh = await start(root, (path) => next.has(path));
        await old?.close();
        hint.soon();
        return fresh;
      });
    },
    async close(): Promise<void> {
      isClosed = true;
      hint.stop();
      await Promise.all([...fixed, await documents].map((watcher) => watcher?.close()));
    },
  };
}

/** Waits until git has finished with the work tree. Says whether it had to. */
export async function waitForGit(workspace: Workspace, isCancelled: () => boolean): Promise<boolean> {
  if (!isGitAtWork(workspace)) return false;
  while (isGitAtWork(workspace) && !isCancelled()) await sleep(QUIET_MS);
  return true;
}

/** Watching from the top, and not each file, is what survives a folder that goes and comes back. */
async function watchWithin(
  workspace: Workspace,
  folder: string,
  wants: (path: string) => boolean,
  onEvent: () => void,
): Promise<FSWatcher> {
  const { watch } = await import("chokidar");
  const ignored = (absolute: string): boolean => {
    const path = pathWithin(folder, absolute);
    return path !== "" && (path === undefined || !wants(path));
  };
  const watcher = watch(folder, { ignored, ignoreInitial: true, followSymlinks: false, atomic: false });
  const reported = new Set<string | undefined>();
  watcher.on("all", onEvent).on("error", (error) => {
    const code = systemCode(error);
    if (reported.has(code)) return;
    reported.add(code);
    const message = `changes may be missed: ${toMarginError(error).message}. Set CHOKIDAR_USEPOLLING=1 to poll instead`;
    workspace.warn({ level: "warning", message });
  });
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  return watcher;
}

function withFolders(paths: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (const path of paths) {
    for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) all.add(path.slice(0, end));
  }
  return all;
}

function debounce(action: () => void): { soon(): void; stop(): void } {
  let timer: NodeJS.Timeout | undefined;
  let deadline: number | undefined;
  let isStopped = false;
  const fire = (): void => {
    deadline = undefined;
    action();
  };
  return {
    soon(): void {
      if (isStopped) return;
      clearTimeout(timer);
      deadline ??= performance.now() + LONGEST_WAIT_MS;
      timer = setTimeout(fire, Math.max(0, Math.min(QUIET_MS, deadline - performance.now())));
    },
    stop(): void {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
