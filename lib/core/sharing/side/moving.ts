// Moves comments between the work tree's logs and those of the side layout.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { sizesOfBlobs } from "../../../git/objects.ts";
import { fetchesAllBranches } from "../../../git/refspecs.ts";
import type { Settings } from "../../../git/settings.ts";
import { readSideTips } from "../../../git/side-branch.ts";
import { fetchSideBranch } from "../../../git/side-commits.ts";
import { groupBy } from "../../../model/collections.ts";
import { invalidInput } from "../../../model/errors.ts";
import { LIMITS } from "../../../model/limits.ts";
import { appendBytes } from "../../../store/append.ts";
import { identityOf, joinLines, type LogLine, linesOfLog } from "../../../store/log-lines.ts";
import { COMMENTS_DIR, logOfFile } from "../../../store/log-paths.ts";
import { CONFIG_FILE } from "../../../store/setup-files.ts";
import { readSideChoice, saveSideChoice, sideStore } from "../../../store/side-store.ts";
import { isSideLayout, listSideLogs, readSideLogs } from "../../read/side.ts";
import type { StoredFile } from "../../read/snapshot.ts";
import type { Workspace } from "../../workspace.ts";
import { stepByStep, whileLocked } from "../../write/write-lock.ts";
import { eventLines, eventsOf, type FiledLine, isUsableName } from "../line-sets.ts";
import { countRemarks } from "../remark-counts.ts";
import { toRemarks } from "../remarks.ts";
import { findUncommitted } from "../uncommitted.ts";
import { byLog, publicPart, without } from "./lines.ts";
import { hasRemote, sideRemotes } from "./remote-state.ts";

/** All that the side branch and the unsent logs hold, each line once. */
export function readSideLines(workspace: Workspace): FiledLine[] {
  const files = listSideLogs(workspace).filter(({ path, size }) => isUsableName(path) && size <= LIMITS.logFile);
  // The unsent lines are the newest, so they go last.
  files.sort((a, b) => Number(a.blob === undefined) - Number(b.blob === undefined));
  const contents = readSideLogs(workspace, files);
  return without(
    files.flatMap(({ path }, index) => eventLines(logOfFile(path), contents[index])),
    [],
  );
}

/** Adds lines to the unsent logs, in the file that `fileOf` gives for each one's own. Call it under the lock. */
export async function addUnsent(
  workspace: Workspace,
  lines: readonly FiledLine[],
  fileOf: (path: string) => string,
): Promise<void> {
  saveSideChoice(sideStore(workspace), true);
  await stepByStep(workspace, undefined, [...groupBy(lines, ({ path }) => fileOf(path))], ([file, own]) => {
    appendBytes(sideStore(workspace), file, joinLines(own.map(({ line }) => line)));
  });
}

/**
 * Fetches a side branch that the clone may have missed, and says whether there is one. It does not ask the remote if
 * the clone fetches all branches and has committed comments, since it is then known to use another layout.
 */
export async function findSideBranch(workspace: Workspace, settings: Settings): Promise<boolean> {
  if (!hasRemote(settings) || readSideChoice(sideStore(workspace)) === false) return false;
  const hasOwnLogs = (await sizesOfBlobs(workspace.git, [`HEAD:${CONFIG_FILE}`])).size > 0;
  const unsure = sideRemotes(settings).filter((remote) => !hasOwnLogs || !fetchesAllBranches(settings, remote));
  // If the remote cannot be reached, the sync of the branch says so.
  for (const remote of unsure) await fetchSideBranch(workspace, remote).catch(() => undefined);
  return unsure.length > 0 && isSideLayout(workspace);
}

/**
 * Copies the work tree's uncommitted comments to the unsent logs, since a sync in the side layout would never commit
 * them. A fetch can put a clone into that layout, so its first sync calls this too. Call it under the lock.
 */
export async function enterSideLayout(workspace: Workspace): Promise<void> {
  const isNew = readSideChoice(sideStore(workspace)) === false || readSideTips(workspace).synced === undefined;
  const uncommitted =
    isNew && existsSync(join(workspace.root, COMMENTS_DIR)) ? (await findUncommitted(workspace)).added : [];
  const added =
    uncommitted.length > 0
      ? unknownTo(
          readSideLines(workspace).map(({ line }) => line),
          uncommitted,
        )
      : [];
  await addUnsent(workspace, added, logOfFile);
  if (added.length === 0) return;
  const message = `Took ${countRemarks(toRemarks(eventsOf(added)))} from .comments/ into the side layout. You need not commit that folder.`;
  workspace.warn({ level: "hint", message });
}

export async function leaveSideLayout(workspace: Workspace): Promise<void> {
  const left = toRemarks(eventsOf(notLanded(workspace, readSideLines(workspace))));
  if (left.length > 0)
    throw invalidInput(
      `${countRemarks(left)} would be left behind in the side layout`,
      "Run `margin land --all` first.",
    );
  saveSideChoice(sideStore(workspace), false);
}

/** Those of `lines` that the work tree's logs lack. */
export function notLanded({ root }: Workspace, lines: readonly FiledLine[]): FiledLine[] {
  return [...byLog(lines)].flatMap(([log, own]) => unknownTo(linesOfLog(root, log), own));
}

/** Takes what some logs have, such as those of a fork's side branch, into the unsent ones. Gives those lines. */
export async function takeIn(
  workspace: Workspace,
  files: readonly StoredFile[],
  isDryRun: boolean,
): Promise<FiledLine[]> {
  const known = readSideLines(workspace).map(({ line }) => line);
  const lines = unknownTo(
    known,
    files.flatMap(({ path, bytes }) => eventLines(path, bytes)),
  );
  if (!isDryRun) await whileLocked(workspace, () => addUnsent(workspace, lines, publicPart));
  return lines;
}

/** The lines that are new. A purged line counts as its original, but two versions of an imported event both stay. */
function unknownTo(known: readonly LogLine[], lines: readonly FiledLine[]): FiledLine[] {
  const isBlank = ({ reading }: LogLine): boolean => reading.kind === "event" && reading.event.withheld === true;
  const keys = new Set(known.map(({ key }) => key));
  const [ids, blanks] = [new Set(known.map(identityOf)), new Set(known.filter(isBlank).map(identityOf))];
  return without(lines, []).filter(
    ({ line }) => !keys.has(line.key) && !(isBlank(line) ? ids : blanks).has(identityOf(line)),
  );
}
