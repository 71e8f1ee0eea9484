// Lines on their way between the work tree's logs and the side layout's.

import { setImmediate as letTimersRun } from "node:timers/promises";
import { groupBy } from "../../../model/collections.ts";
import { invalidInput } from "../../../model/errors.ts";
import { LIMITS } from "../../../model/limits.ts";
import { appendBytes } from "../../../store/append.ts";
import { identityOf, joinLines, type LogLine, linesOfLog } from "../../../store/log-lines.ts";
import { logOfFile } from "../../../store/log-paths.ts";
import { saveSideChoice, sideStore } from "../../../store/side-store.ts";
import { isSideLayout, listSideLogs, readSideLogs } from "../../read/side.ts";
import type { StoredFile } from "../../read/snapshot.ts";
import type { Workspace } from "../../workspace.ts";
import { whileLocked } from "../../write/write-lock.ts";
import { eventsOf, type FiledLine, isUsableName } from "../line-sets.ts";
import { countRemarks, toRemarks } from "../remarks.ts";
import { findUncommitted } from "../uncommitted.ts";
import { byLog, filedLines, publicPart, without } from "./lines.ts";

/** All that the side branch and the unsent logs hold, each line once. */
export function readSideLines(workspace: Workspace): FiledLine[] {
  const files = listSideLogs(workspace).filter(({ path, size }) => isUsableName(path) && size <= LIMITS.logFile);
  // What is unsent came last.
  files.sort((a, b) => Number(a.blob === undefined) - Number(b.blob === undefined));
  const contents = readSideLogs(workspace, files);
  return without(
    files.flatMap(({ path }, index) => filedLines(logOfFile(path), contents[index])),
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
  for (const [file, own] of groupBy(lines, ({ path }) => fileOf(path))) {
    appendBytes(sideStore(workspace), file, joinLines(own.map(({ line }) => line)));
    await letTimersRun();
  }
}

/** What is committed stays where it is. What is not would never be shared, since `sync` commits nothing from now on. */
export async function enterSideLayout(workspace: Workspace): Promise<void> {
  const added = isSideLayout(workspace) ? [] : (await findUncommitted(workspace)).added;
  await addUnsent(workspace, added, logOfFile);
  if (added.length === 0) return;
  const message = `The next sync also sends ${countRemarks(toRemarks(eventsOf(added)))} from .comments/, which you need not commit.`;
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
    files.flatMap(({ path, bytes }) => filedLines(path, bytes)),
  );
  if (!isDryRun) await whileLocked(workspace, () => addUnsent(workspace, lines, publicPart));
  return lines;
}

/** A purged event and its original are one. Two versions of an imported event are not. */
function unknownTo(known: readonly LogLine[], lines: readonly FiledLine[]): FiledLine[] {
  const isBlank = ({ reading }: LogLine): boolean => reading.kind === "event" && reading.event.withheld === true;
  const keys = new Set(known.map(({ key }) => key));
  const [ids, blanks] = [new Set(known.map(identityOf)), new Set(known.filter(isBlank).map(identityOf))];
  return without(lines, []).filter(
    ({ line }) => !keys.has(line.key) && !(isBlank(line) ? ids : blanks).has(identityOf(line)),
  );
}
