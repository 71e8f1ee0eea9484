// From the bytes of a log's files to its events, threads and warnings.
import { blobIdOf } from "../../git/objects.ts";
import { once } from "../../model/collections.ts";
import { type Event, type OpaqueEvent, threadIdOf } from "../../model/events.ts";
import { foldThreads } from "../../model/fold.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import type { Thread } from "../../model/thread.ts";
import type { LogFile } from "../../store/log-files.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
import { parseLog, type SkippedLine } from "../../store/parse-log.ts";
import type { Warning } from "../workspace.ts";
import { isSideFile, placeOf } from "./side.ts";

/** A log's main file and parts, read as one. */
export interface Log {
  path: string;
  events: readonly (Event | OpaqueEvent)[];
  /** With the deleted ones. */
  threads(): readonly Thread[];
  /** Complete once `threads` has been called. */
  warnings: readonly Warning[];
}

export type Contents = ReadonlyMap<LogFile, Buffer | undefined>;

const MAX_WARNINGS_A_FILE = 20;

const besideEvents = new WeakSet<Event | OpaqueEvent>();

/** Whether a thread begins in the side layout's logs alone, and not in those that the snapshot itself carries. */
export function isBeside({ root, events: [first] }: Thread): boolean {
  return first !== undefined && besideEvents.has(root?.event ?? first);
}

export function toLog(path: string, files: readonly LogFile[], bytesOf: Contents): Log {
  const warnings: Warning[] = [];
  const carried = new Set<string>();
  const hasSideFiles = files.some(isSideFile);
  const events = files.flatMap((file) => {
    if (file.size > LIMITS.logFile) {
      const message = `${placeOf(file)}: skipped, because it is over the limit of ${formatSize(LIMITS.logFile)}`;
      warnings.push({ level: "warning", path: file.path, message });
    }
    const parsed = parseLog(bytesOf.get(file) ?? Buffer.alloc(0));
    warnings.push(...describeSkipped(file, parsed.skipped));
    // A snapshot's own files come first.
    for (const event of hasSideFiles ? parsed.events : []) {
      if (!isSideFile(file)) carried.add(event.id);
      else if (!carried.has(event.id)) besideEvents.add(event);
    }
    return parsed.events;
  });
  const threads = once(() => {
    const clashes = new Set<string>();
    const folded = path === MEMORIES_LOG ? [] : foldThreads(path, events, (id) => clashes.add(id));
    for (const id of [...clashes].sort().slice(0, MAX_WARNINGS_A_FILE)) {
      warnings.push({
        level: "warning",
        path,
        message: `${path}: different events have the id ${id}, and only one counts`,
      });
    }
    return folded;
  });
  return { path, events, threads, warnings };
}

/** What a log's files hold beyond those of a commit. Undefined unless each of those is still there, at a file's start. */
export function additionsTo(
  committed: readonly LogFile[],
  files: readonly LogFile[],
  bytesOf: Contents,
): Buffer[] | undefined {
  const unmatched = new Map(committed.map((file) => [file.path, file]));
  const additions = files.map((file) => {
    const [bytes = Buffer.alloc(0), { size = 0, stamp } = {}] = [bytesOf.get(file), unmatched.get(file.path)];
    if (blobIdOf(bytes.subarray(0, size)) === stamp) unmatched.delete(file.path);
    return bytes.subarray(size);
  });
  return unmatched.size === 0 ? additions : undefined;
}

/** Shares the threads that the lines leave alone. Undefined unless all is readable, and no other line has their ids. */
export function withoutLines(log: Log, lines: readonly Buffer[]): Log | undefined {
  const parsed = lines.map(parseLog);
  const added = parsed.flatMap(({ events }) => events);
  const [ids, touched] = [new Set(added.map(({ id }) => id)), new Set(added.map(threadIdOf))];
  const events = log.events.filter(({ id }) => !ids.has(id));
  const shared = log.threads().filter(({ id }) => !touched.has(id));
  const isSound = log.warnings.length === 0 && parsed.every(({ skipped }) => skipped.length === 0);
  if (!isSound || events.length + added.length !== log.events.length || log.path === MEMORIES_LOG) return undefined;
  const rest = events.filter((event) => touched.has(threadIdOf(event)));
  return { ...log, events, threads: once(() => shared.concat(foldThreads(log.path, rest))) };
}

function describeSkipped(file: LogFile, skipped: readonly SkippedLine[]): Warning[] {
  const path = placeOf(file);
  // margin sends only whole lines to the side branch, and takes none away there.
  const cure = isSideFile(file) && file.blob ? "" : ". The next `margin sync` removes it";
  const at = (line: number, text: string): Warning => ({
    level: "warning",
    path,
    line,
    message: `${path}:${line}: ${text}`,
  });
  const unreadable = skipped.filter(({ kind }) => kind === "unreadable");
  const newer = skipped.filter(({ kind }) => kind === "newer");
  const warnings = unreadable
    .slice(0, MAX_WARNINGS_A_FILE)
    .map(({ line, reason, isHalf }) => at(line, `skipped this line, because ${reason}${isHalf ? cure : ""}`));
  const next = unreadable[MAX_WARNINGS_A_FILE];
  if (next)
    warnings.push(
      at(next.line, `skipped ${unreadable.length - MAX_WARNINGS_A_FILE} more unreadable lines from here on`),
    );
  if (newer[0]) {
    const what = newer.length === 1 ? "an event" : `${newer.length} events`;
    warnings.push(at(newer[0].line, `skipped ${what} of ${newer[0].reason}; upgrade git-margin to see everything`));
  }
  return warnings;
}
