// Lines on their way between the work tree's logs and the side layout's.
import { setImmediate as letTimersRun } from "node:timers/promises";
import { groupBy } from "../../../model/collections.ts";
import { invalidInput } from "../../../model/errors.ts";
import { LIMITS } from "../../../model/limits.ts";
import { appendBytes } from "../../../store/append.ts";
import { joinLines } from "../../../store/log-lines.ts";
import { logOfFile } from "../../../store/log-paths.ts";
import { saveSideChoice, sideStore } from "../../../store/side-store.ts";
import { isSideLayout, listSideLogs, readSideLogs } from "../../read/side.ts";
import type { Workspace } from "../../workspace.ts";
import { absentFrom, eventsOf, type FiledLine, isUsableName } from "../line-sets.ts";
import { countRemarks, toRemarks } from "../remarks.ts";
import { findUncommitted } from "../uncommitted.ts";
import { filedLines, without } from "./lines.ts";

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
  const left = toRemarks(eventsOf(absentFrom(workspace.root, readSideLines(workspace))));
  if (left.length > 0)
    throw invalidInput(
      `${countRemarks(left)} would be left behind in the side layout`,
      "Run `margin land --all` first.",
    );
  saveSideChoice(sideStore(workspace), false);
}
