import { join } from "node:path";
import { type Head, readHead } from "../../git/head.ts";
import { readSettings, type Settings } from "../../git/settings.ts";
import { addTo, groupBy, once } from "../../model/collections.ts";
import {
  type Event,
  type EventBase,
  FORMAT_VERSION,
  type FollowUp,
  type FollowUpEvent,
  type MemoryEvent,
  type ThreadEvent,
  threadIdOf,
} from "../../model/events.ts";
import { foldMemories, foldNext, foldThread } from "../../model/fold.ts";
import { MIN_ID_PREFIX } from "../../model/rules.ts";
import type { Thread } from "../../model/thread.ts";
import { serializeEvent } from "../../model/write-event.ts";
import { statIfPresent } from "../../store/files.ts";
import { chooseLog } from "../../store/log-files.ts";
import { logPathFor, MEMORIES_LOG } from "../../store/log-paths.ts";
import { type Document, toDocument } from "../read/document.ts";
import type { Snapshot } from "../read/snapshot.ts";
import { View } from "../read/view.ts";
import { workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Workspace } from "../workspace.ts";
import { markEdit } from "./edit-marks.ts";
import { resolveAuthor, resolveRun, type WriterInput } from "./identity.ts";
import { newId } from "./ids.ts";
import type { DocumentChange } from "./write.ts";
import { readWriterSettings } from "./writer-settings.ts";

/** What a follow-up event says, without the parts that the draft fills in. */
export type Change<Of = FollowUpEvent> = Of extends FollowUp ? Omit<Of, keyof FollowUp> : never;

interface Planned {
  log: string;
  event: Event;
  line: string;
}

/**
 * The work tree's conversation with the events that are about to be written. Reads see them, so a batch can build on
 * itself. Planning takes no lock: a writer that comes between is concurrent, as one in another clone would be.
 */
export class Draft extends View {
  readonly head: () => Promise<Head> = once(() => readHead(this.workspace));
  readonly settings: () => Promise<Settings> = once(() => readSettings(this.workspace));
  readonly writerSettings: () => Promise<Settings> = once(async () =>
    readWriterSettings(this.workspace, (await this.head()).branch),
  );
  readonly #planned: Planned[] = [];
  readonly #changed = new Map<string, Thread>();
  /** What `#changed` held for the threads that the current attempt has changed. */
  #undo = new Map<string, Thread | undefined>();
  /** The threads that planned events are in, by how those events' ids start. */
  readonly #threadIdsByPrefix = new Map<string, string[]>();
  readonly #documents: Map<string, DocumentChange>;
  readonly #lastTime = new Map<string, number>();
  readonly #logNames = once(() => groupBy(this.logs.paths(), (log) => log.toLowerCase()));

  constructor(workspace: Workspace) {
    const documents = new Map<string, DocumentChange>();
    super(workspace, withChanges(workTreeSnapshot(workspace), documents));
    this.#documents = documents;
  }

  /** The log that a new thread on a document goes to. */
  logFor(document: string): string {
    const usual = logPathFor(document);
    // Only a new log can clash in case with another, and looking for that means listing every log.
    if (statIfPresent(join(this.workspace.root, usual))) return usual;
    const log = chooseLog(document, this.#logNames());
    if (!this.#logNames().get(log.toLowerCase())?.includes(log)) addTo(this.#logNames(), log.toLowerCase(), log);
    return log;
  }

  /** The fields that start a new event: a fresh id, the author and the time. */
  async sign(log: string, writer: WriterInput): Promise<EventBase> {
    const by = await resolveAuthor(this.workspace, writer, this.writerSettings);
    // Comments at one place are listed by time, and a batch should keep its order.
    const time = Math.max(this.workspace.now().getTime(), (this.#lastTime.get(log) ?? 0) + 1);
    this.#lastTime.set(log, time);
    return {
      v: FORMAT_VERSION,
      id: newId(),
      by,
      at: new Date(time).toISOString(),
      run: resolveRun(this.workspace, writer),
    };
  }

  /** Adds an event that has seen all of `thread`. Returns its id, and the thread with it. */
  async extend(thread: Thread, change: Change, writer: WriterInput): Promise<{ id: string; thread: Thread }> {
    const signature = await this.sign(thread.log, writer);
    const latest = this.#changed.get(thread.id) ?? thread;
    const event = { ...signature, ...change, thread: thread.id, seen: [...latest.newest] };
    return { id: event.id, thread: this.#plan(thread.log, [event], foldNext(latest, event)) };
  }

  /** Like `extend`, for many events, each of which has seen the one before. */
  async extendAll(thread: Thread, changes: readonly Change[], writer: WriterInput): Promise<Thread> {
    const events: ThreadEvent[] = [];
    let seen = [...(this.#changed.get(thread.id) ?? thread).newest];
    for (const change of changes) {
      const signature = await this.sign(thread.log, writer);
      events.push({ ...signature, ...change, thread: thread.id, seen });
      seen = [signature.id];
    }
    return this.appendAll(thread.log, thread.id, events, thread);
  }

  /** Adds a finished event with a new id. `stored` is its thread as the logs have it, if they do. */
  append(log: string, event: ThreadEvent, stored?: Thread): Thread {
    return this.appendAll(log, threadIdOf(event), [event], stored);
  }

  /** Like `append`, for several events of the thread `id`, which is then folded only once. */
  appendAll(log: string, id: string, events: readonly ThreadEvent[], stored?: Thread): Thread {
    return this.#plan(
      log,
      events,
      foldThread(log, id, [...((this.#changed.get(id) ?? stored)?.events ?? []), ...events]),
    );
  }

  #plan(log: string, events: readonly ThreadEvent[], thread: Thread): Thread {
    for (const event of events) {
      this.#planned.push({ log, event, line: serializeEvent(event) });
      addTo(this.#threadIdsByPrefix, event.id.slice(0, MIN_ID_PREFIX), thread.id);
    }
    if (!this.#undo.has(thread.id)) this.#undo.set(thread.id, this.#changed.get(thread.id));
    this.#changed.set(thread.id, thread);
    return thread;
  }

  /** Adds a memory, or the deletion of one. */
  appendToMemories(event: Event): void {
    this.appendOutsideThreads(MEMORIES_LOG, event);
  }

  /** Adds an event that belongs to no thread. */
  appendOutsideThreads(log: string, event: Event): void {
    this.#planned.push({ log, event, line: serializeEvent(event) });
  }

  /** Plans new contents for a document. `before` guards against an edit that is made in the meantime. */
  changeDocument(path: string, before: Uint8Array, after: Uint8Array): void {
    this.#documents.set(path, { path, before: this.#documents.get(path)?.before ?? before, after });
  }

  /** The contents that `changeDocument` has planned, or else that an editor holds, if any. */
  plannedContents(path: string): Uint8Array | undefined {
    const unsaved = this.workspace.unsaved?.get(path);
    return this.#documents.get(path)?.after ?? (unsaved === undefined ? undefined : Buffer.from(unsaved));
  }

  /** Runs `work`, and takes back what it added if it throws. Attempts do not nest. */
  async attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    const [count, documents] = [this.#planned.length, [...this.#documents]];
    this.#undo = new Map();
    try {
      return await work();
    } catch (error) {
      this.#planned.length = count;
      for (const [id, before] of this.#undo) {
        if (before) this.#changed.set(id, before);
        else this.#changed.delete(id);
      }
      this.#documents.clear();
      for (const [path, change] of documents) this.#documents.set(path, change);
      throw error;
    }
  }

  async commit(): Promise<void> {
    if (this.#planned.length === 0 && this.#documents.size === 0) return;
    const [{ write }, head, settings] = await Promise.all([import("./write.ts"), this.head(), this.writerSettings()]);
    const edits = this.#documents.size > 0 ? Array.from(this.#documents.values(), markEdit) : undefined;
    const entries = Array.from(
      groupBy(this.#planned, ({ log }) => log),
      ([log, planned]) => ({ log, lines: planned.map(({ line }) => line), ...head, edits }),
    );
    // What an editor holds is the editor's to change and to save.
    const documents = [...this.#documents.values()].filter(({ path }) => !this.workspace.unsaved?.has(path));
    await write(this.workspace, settings, entries, documents);
  }

  /** Threads that the draft has changed are always among them, whichever logs are asked for. */
  override async threads(logs?: readonly string[]): Promise<Thread[]> {
    const stored = await super.threads(logs);
    if (this.#changed.size === 0) return stored;
    return [...stored.filter(({ id }) => !this.#changed.has(id)), ...this.#changed.values()];
  }

  override async threadsWithId(prefix: string): Promise<Thread[]> {
    const stored = new Map((await super.threadsWithId(prefix)).map((thread) => [thread.id, thread]));
    const ids = new Set([...stored.keys(), ...(this.#threadIdsByPrefix.get(prefix.slice(0, MIN_ID_PREFIX)) ?? [])]);
    return [...ids].flatMap((id) => this.#changed.get(id) ?? stored.get(id) ?? []);
  }

  override async memories(): Promise<MemoryEvent[]> {
    const planned = this.#planned.filter(({ log }) => log === MEMORIES_LOG).map(({ event }) => event);
    return foldMemories([...(await super.memories()), ...planned]);
  }
}

function withChanges(snapshot: Snapshot, changes: ReadonlyMap<string, DocumentChange>): Snapshot {
  return {
    ...snapshot,
    async readDocuments(paths, options): Promise<Map<string, Document>> {
      const documents = await snapshot.readDocuments(paths, options);
      for (const { path, after } of changes.values())
        if (documents.get(path)?.text) documents.set(path, toDocument(path, after));
      return documents;
    },
  };
}
