import { blobIdOf } from "../../git/objects.ts";
import { groupBy, once } from "../../model/collections.ts";
import { type Event, type OpaqueEvent, threadIdOf } from "../../model/events.ts";
import { foldThreads } from "../../model/fold.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import type { Thread } from "../../model/thread.ts";
import type { LogFile } from "../../store/log-files.ts";
import { logOfFile, MEMORIES_LOG } from "../../store/log-paths.ts";
import { parseLog, type SkippedLine } from "../../store/parse-log.ts";
import { CACHES } from "../caches.ts";
import { perWorkspace, type Warning, type Workspace } from "../workspace.ts";
import { isSideFile, placeOf } from "./side.ts";
import type { Snapshot } from "./snapshot.ts";

/** A log's main file and parts, read as one. */
export interface Log {
  path: string;
  events: readonly (Event | OpaqueEvent)[];
  /** With the deleted ones. */
  threads(): readonly Thread[];
  /** Complete once `threads` has been called. */
  warnings: readonly Warning[];
}

/** A little JSON about each log that spares most commands from reading it. */
export interface Summary<Value = string> {
  name: string;
  of(log: Log): Value;
}

type Summaries = Map<string, [stamp: string, value: unknown]>;
type Contents = ReadonlyMap<LogFile, Buffer | undefined>;

const MAX_WARNINGS_A_FILE = 20;
/** Below this, reading the changed logs again costs less than rewriting the cache. */
const WORTH_CACHING_BYTES = 128 * 1024;

const logsRead = perWorkspace(() => new Map<string, { stamp: string; log: Log }>());
const summariesRead = perWorkspace(() => new Map<string, Summaries>());

/** The logs of a snapshot. Only what has changed since this process last looked is read and folded again. */
export class Logs {
  readonly #workspace: Workspace;
  readonly #snapshot: Snapshot;
  readonly #loaded = new Map<string, Log>();
  readonly #warned = new Set<string>();
  readonly #summaries = new Map<Summary<unknown>, Promise<Map<string, unknown>>>();
  readonly #files = once(() => filesByLog(this.#snapshot.logFiles()));
  #lender: { logs: Logs; paths: ReadonlySet<string> } | undefined;

  constructor(workspace: Workspace, snapshot: Snapshot) {
    this.#workspace = workspace;
    this.#snapshot = snapshot;
  }

  paths(): string[] {
    return [...this.#files().keys()];
  }

  /** Reads and folds, and warns of what had to be skipped. A log that does not exist is empty. */
  async read(paths: readonly string[]): Promise<Log[]> {
    const logs = await this.#load(paths);
    for (const log of logs) {
      if (this.#warned.has(log.path)) continue;
      this.#warned.add(log.path);
      log.threads();
      for (const warning of log.warnings) this.#workspace.warn(warning);
    }
    return logs;
  }

  /**
   * For the logs of a commit: from here on, takes from `other` those that have the same contents there, or only more
   * lines, so that they are read once. Gives the paths of those that are the same.
   */
  async borrowFrom(other: Logs): Promise<ReadonlySet<string>> {
    const blobs = await other.#blobs();
    const paths = new Set(this.paths().filter((path) => blobs.has(path) && blobs.get(path) === this.stampOf(path)));
    this.#lender = { logs: other, paths };
    const differing = this.paths().filter((path) => !paths.has(path) && !other.#recall(path));
    const bytesOf = await other.#readFiles(differing);
    for (const path of differing) {
      const log = toLog(path, other.#filesOf(path), bytesOf);
      other.#keep(log);
      const additions = additionsTo(this.#filesOf(path), other.#filesOf(path), bytesOf);
      const earlier = additions && withoutLines(log, additions);
      if (earlier) this.#keep(earlier);
    }
    return paths;
  }

  /** The stamp that each log would have in a commit, which is the ids of its blobs. */
  async #blobs(): Promise<Map<string, string>> {
    const isStored = (path: string): boolean =>
      this.#snapshot.commit !== undefined || this.#filesOf(path).every(isSideFile);
    const hashed = await this.#remember(
      "blobs",
      this.paths().filter((path) => !isStored(path)),
      async (paths) => {
        const bytesOf = await this.#readFiles(paths);
        const blobOf = (file: LogFile): string | undefined =>
          isSideFile(file) ? file.stamp : blobIdOf(bytesOf.get(file) ?? "");
        return paths.map((path) => this.#filesOf(path).map(blobOf).join());
      },
    );
    return new Map(this.paths().map((path) => [path, hashed.get(path) ?? this.stampOf(path) ?? ""]));
  }

  /** The summary of every log, by its path. */
  summarize<Value>(summary: Summary<Value>): Promise<Map<string, Value>> {
    const values = this.#summaries.get(summary) ?? this.#summarize(summary);
    this.#summaries.set(summary, values);
    return values as Promise<Map<string, Value>>;
  }

  async #summarize<Value>(summary: Summary<Value>): Promise<Map<string, Value>> {
    const lender = this.#lender;
    const own = this.paths().filter((path) => !lender?.paths.has(path));
    const values = await this.#remember(summary.name, own, async (paths) =>
      (await this.#load(paths)).map((log) => summary.of(log)),
    );
    for (const [path, value] of (await lender?.logs.summarize(summary)) ?? [])
      if (lender?.paths.has(path)) values.set(path, value);
    return values;
  }

  /** A value for each of `paths`. It is computed only for the logs that have changed since it was last cached. */
  async #remember<Value>(
    kind: string,
    paths: readonly string[],
    compute: (paths: string[]) => Promise<Value[]>,
  ): Promise<Map<string, Value>> {
    const { cache } = this.#workspace;
    const name = this.#key(kind);
    const slot = CACHES.summaries(name);
    const known = summariesRead(this.#workspace).get(name) ?? new Map(cache.read<[string, [string, unknown]][]>(slot));
    summariesRead(this.#workspace).set(name, known);
    const values = new Map<string, Value>();
    const stale: string[] = [];
    for (const path of paths) {
      const entry = known.get(path);
      if (entry && entry[0] === this.stampOf(path)) values.set(path, entry[1] as Value);
      else stale.push(path);
    }
    let learnedBytes = 0;
    for (const [index, value] of (await compute(stale)).entries()) {
      const path = stale[index] ?? "";
      const stamp = this.stampOf(path);
      values.set(path, value);
      if (stamp === undefined) continue;
      known.set(path, [stamp, value]);
      learnedBytes += this.sizeOf(path);
    }
    for (const path of known.keys()) if (!this.#files().has(path)) known.delete(path);
    if (learnedBytes > WORTH_CACHING_BYTES) cache.write(slot, [...known]);
    return values;
  }

  async #load(paths: readonly string[]): Promise<Log[]> {
    const lender = this.#lender;
    for (const log of lender ? await lender.logs.#load(paths.filter((path) => lender.paths.has(path))) : [])
      this.#loaded.set(log.path, log);
    const unread = paths.filter((path) => !this.#recall(path));
    const bytesOf = await this.#readFiles(unread);
    for (const path of unread) this.#keep(toLog(path, this.#filesOf(path), bytesOf));
    return paths.flatMap((path) => this.#loaded.get(path) ?? []);
  }

  /** Says whether a log is loaded, after taking it from an earlier reading if that still holds. */
  #recall(path: string): boolean {
    const earlier = logsRead(this.#workspace).get(this.#key(path));
    if (earlier && !this.#loaded.has(path) && earlier.stamp === this.stampOf(path)) this.#loaded.set(path, earlier.log);
    return this.#loaded.has(path);
  }

  #keep(log: Log): void {
    const stamp = this.stampOf(log.path);
    this.#loaded.set(log.path, log);
    if (stamp !== undefined) logsRead(this.#workspace).set(this.#key(log.path), { stamp, log });
  }

  async #readFiles(paths: readonly string[]): Promise<Contents> {
    const files = paths.flatMap((path) => this.#filesOf(path)).filter(({ size }) => size <= LIMITS.logFile);
    const contents = await this.#snapshot.readLogFiles(files);
    return new Map(files.map((file, index) => [file, contents[index]]));
  }

  #filesOf(path: string): LogFile[] {
    return this.#files().get(path) ?? [];
  }

  sizeOf(path: string): number {
    return this.#filesOf(path).reduce((sum, { size }) => sum + size, 0);
  }

  /** Changes whenever the log does. Without one, nothing about it may be remembered. */
  stampOf(path: string): string | undefined {
    const files = this.#filesOf(path);
    if (files.length === 1) return files[0]?.stamp;
    return files.some(({ stamp }) => stamp === undefined) ? undefined : files.map(({ stamp }) => stamp).join();
  }

  /** Reading a commit must not push out what is known of the work tree. */
  #key(name: string): string {
    return this.#snapshot.commit === undefined ? name : `committed-${name}`;
  }
}

/** A listing makes a view for every few logs, all with one list of files. */
const grouped = new WeakMap<readonly LogFile[], Map<string, LogFile[]>>();

function filesByLog(files: readonly LogFile[]): Map<string, LogFile[]> {
  const groups = grouped.get(files) ?? groupBy(files, (file) => logOfFile(file.path));
  grouped.set(files, groups);
  return groups;
}

const besideEvents = new WeakSet<Event | OpaqueEvent>();

/** Whether a thread begins in the side layout's logs alone, and not in those that the snapshot itself carries. */
export function isBeside({ root, events: [first] }: Thread): boolean {
  return first !== undefined && besideEvents.has(root?.event ?? first);
}

function toLog(path: string, files: readonly LogFile[], bytesOf: Contents): Log {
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
function additionsTo(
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
function withoutLines(log: Log, lines: readonly Buffer[]): Log | undefined {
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
