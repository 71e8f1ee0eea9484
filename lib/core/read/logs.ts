import { blobIdOf } from "../../git/objects.ts";
import { groupBy, once } from "../../model/collections.ts";
import { LIMITS } from "../../model/limits.ts";
import type { LogFile } from "../../store/log-files.ts";
import { logOfFile } from "../../store/log-paths.ts";
import { CACHES } from "../caches.ts";
import { perWorkspace, type Workspace } from "../workspace.ts";
import { additionsTo, type Contents, type Log, toLog, withoutLines } from "./log.ts";
import { isSideFile } from "./side.ts";
import type { Snapshot } from "./snapshot.ts";

/** A little JSON about each log that spares most commands from reading it. */
export interface Summary<Value = string> {
  name: string;
  of(log: Log): Value;
}

type Summaries = Map<string, [stamp: string, value: unknown]>;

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
