// Whatever shortens or removes a log file is here. None of it relies on the write lock, which two processes can hold.
// A file is first renamed to a fresh part. Readers still find its lines there, so a kill at any point loses nothing;
// and a writer that was appending sees that the path has another file, and writes again.

import { linkSync, rmdirSync, rmSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import { systemCode } from "../model/errors.ts";
import { parseJsonOrUndefined } from "../model/json.ts";
import { LIMITS } from "../model/limits.ts";
import { type Appended, appendBytes, endsInMidLine, takesUtf8 } from "./append.ts";
import { ifPresent, prepareToWrite, renamePatiently, statIfPresent } from "./files.ts";
import { listLogFiles, readLogFile } from "./log-files.ts";
import { contentLines, isHalfLine, joinLines, type LogLine, newLines, splitLines } from "./log-lines.ts";
import { freshPart } from "./parts.ts";

/**
 * Moves the lines of some files of one log to the end of `target`, without repeats, blank lines or conflict markers,
 * and removes those files. With `target` among them, that rewrites it. `arrange` may add lines, but must drop no whole one.
 */
export function moveLines(
  root: string,
  sources: readonly string[],
  target: string,
  arrange: (lines: LogLine[]) => LogLine[] = (lines) => lines,
): void {
  prepareToWrite(root, target);
  const moves = sources.map((source) => ({ path: join(root, source), aside: freshPart(source) }));
  try {
    for (const { path, aside } of moves) ifPresent(() => renamePatiently(path, join(root, aside)));
    const contents = moves.map(({ aside }) => readLogFile(root, aside));
    const lines = arrange(contents.flatMap((bytes) => contentLines(bytes)));
    // Git would take an empty file in place of one that is not checked out for the deletion of its lines.
    if (lines.length === 0 && contents.every((bytes) => !bytes)) return;
    // Read only now: a source may be what another process has just set aside from the target.
    const missing = newLines(lines, contentLines(readLogFile(root, target)));
    // Even with nothing to add, this makes sure that the target exists and is on disk.
    appendBytes(root, target, joinLines(missing));
  } catch (error) {
    for (const { path, aside } of moves) putBack(join(root, aside), path);
    throw error;
  }
  for (const { aside } of moves) rmSync(join(root, aside), { force: true });
}

/** Gives a file the lines that `change` makes of its own. One that is left with none is removed, with its empty folders. */
export function replaceLines(root: string, file: string, change: (lines: LogLine[]) => LogLine[]): void {
  const [path, aside] = [prepareToWrite(root, file), freshPart(file)];
  ifPresent(() => renamePatiently(path, join(root, aside)));
  try {
    const lines = change(contentLines(readLogFile(root, aside)));
    if (lines.length > 0) appendBytes(root, file, joinLines(lines));
  } catch (error) {
    putBack(join(root, aside), path);
    throw error;
  }
  rmSync(join(root, aside), { force: true });
  try {
    for (let folder = dirname(path); folder !== root; folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // That one is not empty.
  }
}

/** Cuts off the half line that a killed writer left at the end of a file. It was never acknowledged. */
export function dropHalfLine(root: string, file: string): void {
  const path = join(root, file);
  const stats = endsInMidLine(path) && takesUtf8(root, file) ? statIfPresent(path) : undefined;
  const bytes = stats && readLogFile(root, file);
  if (!stats || !bytes) return;
  const start = bytes.lastIndexOf("\n") + 1;
  if (splitLines(bytes.subarray(start)).some(isHalfLine))
    takeBack([{ path, isNew: start === 0, inode: stats.ino, start, end: bytes.length }]);
}

/** Removes the half lines of some log files, also those that a merge has put before other lines. Gives the files that had any. */
export function dropAllHalfLines(root: string, among = listLogFiles(root)): string[] {
  const files = among
    .filter(({ path, size }) => size <= LIMITS.logFile && isOnlyCutShort(readLogFile(root, path)))
    .map(({ path }) => path);
  for (const file of files) replaceLines(root, file, (lines) => lines.filter((line) => !isHalfLine(line)));
  return files;
}

/** Beside another broken line, a half one may be the start of a comment that an editor has wrapped. */
function isOnlyCutShort(log: Buffer | undefined): boolean {
  // Parsing is much quicker than checking each event.
  const isJson = (line: string): boolean => line === "" || parseJsonOrUndefined(line) !== undefined;
  if (log?.toString("latin1").split("\n").every(isJson)) return false;
  const broken = splitLines(log).filter(({ reading }) => reading.kind === "unreadable");
  return broken.length > 0 && broken.every(isHalfLine);
}

/** Undoes the appends of a failed write. False when some must stay, because others have written since. */
export function takeBack(written: readonly Appended[]): boolean {
  try {
    return written.toReversed().every(cutOff);
  } catch {
    // The failure that led here is the one to report.
    return false;
  }
}

function cutOff({ path, isNew, inode, start, end }: Appended): boolean {
  if (start === end && !isNew) return true;
  // Not copied but cut in place, because the usual reason to be here is a full disk.
  const aside = freshPart(path);
  renamePatiently(path, aside);
  try {
    const stats = statIfPresent(aside);
    if (stats?.ino !== inode || stats.size !== end) return false;
    if (isNew && start === 0) rmSync(aside);
    else truncateSync(aside, start);
    return true;
  } finally {
    putBack(aside, path);
  }
}

/** Gives a file its name again, unless another has taken it. Then it stays a part. */
function putBack(aside: string, path: string): void {
  try {
    linkSync(aside, path);
    rmSync(aside, { force: true });
  } catch (error) {
    // Some file systems have no hard links.
    if (systemCode(error) !== "EEXIST" && !statIfPresent(path)) ifPresent(() => renamePatiently(aside, path));
  }
}
