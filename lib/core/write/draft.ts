import { join } from "node:path";
import { filtersOf, hasFilters } from "../../git/filters.ts";
import { readSettings, type Settings } from "../../git/settings.ts";
import { quoteOf } from "../../model/anchor.ts";
import { addTo, groupBy, once } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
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
import { keepVersions } from "../../store/kept-versions.ts";
import { chooseLog } from "../../store/log-files.ts";
import { documentOfLog, logPathFor, MEMORIES_LOG } from "../../store/log-paths.ts";
import { type Document, toDocument } from "../read/document.ts";
import type { Snapshot } from "../read/snapshot.ts";
import { View } from "../read/view.ts";
import { workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Workspace } from "../workspace.ts";
import { markEdit } from "./edit-marks.ts";
import { resolveAuthor, resolveRun, type WriterInput } from "./identity.ts";
import { newId } from "./ids.ts";
import type { DocumentChange } from "./write.ts";

/** What a follow-up event says, without the parts that the draft fills in. */
export type Change<Of = FollowUpEvent> = Of extends FollowUp ? Omit<Of, keyof FollowUp> : never;

interface Planned {
  log: string;
  event: Event;
  line: string;
}

/** What a draft is going to write, on whichever branches. */
class Plans {
  readonly events: Planned[] = [];
  readonly changed = new Map<string, Thread>();
  readonly touched: string[] = [];
  /** What `changed` held for the threads that the current attempt has changed. */
  readonly undo = new Map<string, Thread | undefined>();
  /** The threads that planned events are in, by how those events' ids start. */
  readonly threadIdsByPrefix = new Map<string, string[]>();
  readonly documents = new Map<string, DocumentChange>();
  /** What `documents` held for the paths that the current attempt has changed. */
  readonly undoDocuments = new Map<string, DocumentChange | undefined>();
  readonly lastTime = new Map<string, number>();
  readonly steps: (() => Promise<void>)[] = [];
}

/**
 * The work tree's conversation with the events that are about to be written. Reads see them, so a batch can build on
 * itself. Planning takes no lock: a writer that comes between is concurrent, as one in another clone would be.
 */
export class Draft extends View {
  readonly settings: () => Promise<Settings> = once(() => readSettings(this.workspace));
  readonly #plans: Plans;
  readonly #others = new Map<string, Draft>();
  readonly #logNames = once(() => groupBy(this.logs.paths(), (log) => log.toLowerCase()));

  constructor(workspace: Workspace, snapshot: Snapshot = workTreeSnapshot(workspace), plans = new Plans()) {
    super(workspace, snapshot.commit === undefined ? withChanges(snapshot, plans.documents) : snapshot);
    this.#plans = plans;
  }

  /** The same draft on a branch that is not checked out; this one itself when none is given. */
  async on(revision: string | undefined): Promise<Draft> {
    if (revision === undefined) return this;
    if (!this.isSide()) {
      const hint = "Switch to that branch, or keep comments off the branches with `margin init --layout side`.";
      throw invalidInput("writing with --ref needs the side layout", hint, { field: "ref" });
    }
    const draft = this.#others.get(revision) ?? new Draft(this.workspace, await this.snapshotAt(revision), this.#plans);
    this.#others.set(revision, draft);
    return draft;
  }

  /** Has `step` run once the events are on disk. */
  afterCommit(step: () => Promise<void>): void {
    this.#plans.steps.push(step);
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
    const by = await resolveAuthor(this.workspace, writer, this.everydaySettings);
    // Comments at one place are listed by time, and a batch should keep its order.
    const time = Math.max(this.workspace.now().getTime(), (this.#plans.lastTime.get(log) ?? 0) + 1);
    this.#plans.lastTime.set(log, time);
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
    const latest = this.#plans.changed.get(thread.id) ?? thread;
    const event = { ...signature, ...change, thread: thread.id, seen: [...latest.newest] };
    return { id: event.id, thread: this.#plan(thread.log, [event], foldNext(latest, event)) };
  }

  /** Like `extend`, for many events, each of which has seen the one before. */
  async extendAll(thread: Thread, changes: readonly Change[], writer: WriterInput): Promise<Thread> {
    const events: ThreadEvent[] = [];
    let seen = [...(this.#plans.changed.get(thread.id) ?? thread).newest];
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
      foldThread(log, id, [...((this.#plans.changed.get(id) ?? stored)?.events ?? []), ...events]),
    );
  }

  #plan(log: string, events: readonly ThreadEvent[], thread: Thread): Thread {
    for (const event of events) {
      this.#plans.events.push({ log, event, line: serializeEvent(event) });
      addTo(this.#plans.threadIdsByPrefix, event.id.slice(0, MIN_ID_PREFIX), thread.id);
    }
    if (!this.#plans.undo.has(thread.id)) this.#plans.undo.set(thread.id, this.#plans.changed.get(thread.id));
    this.#plans.changed.set(thread.id, thread);
    this.#plans.touched.push(thread.id);
    return thread;
  }

  /** Adds a memory, or the deletion of one. */
  appendToMemories(event: Event): void {
    this.appendOutsideThreads(MEMORIES_LOG, event);
  }

  /** Adds an event that belongs to no thread. */
  appendOutsideThreads(log: string, event: Event): void {
    this.#plans.events.push({ log, event, line: serializeEvent(event) });
  }

  /** Plans new contents for a document. `before` guards against an edit that is made in the meantime. */
  changeDocument(path: string, before: Uint8Array, after: Uint8Array): void {
    const { documents, undoDocuments } = this.#plans;
    if (!undoDocuments.has(path)) undoDocuments.set(path, documents.get(path));
    documents.set(path, { path, before: documents.get(path)?.before ?? before, after });
  }

  /** The contents that `changeDocument` has planned, or else that an editor holds, if any. */
  plannedContents(path: string): Uint8Array | undefined {
    const unsaved = this.workspace.unsaved?.get(path);
    return this.#plans.documents.get(path)?.after ?? (unsaved === undefined ? undefined : Buffer.from(unsaved));
  }

  /** Runs `work`, and takes back what it added if it throws. Attempts do not nest. */
  async attempt<Result>(work: () => Promise<Result>): Promise<Result> {
    const { events, changed, undo, documents, undoDocuments } = this.#plans;
    const count = events.length;
    undo.clear();
    undoDocuments.clear();
    try {
      return await work();
    } catch (error) {
      events.length = count;
      restore(changed, undo);
      for (const id of undo.keys()) this.#plans.touched.push(id);
      restore(documents, undoDocuments);
      throw error;
    }
  }

  async commit(): Promise<void> {
    await this.#write();
    for (const step of this.#plans.steps.splice(0)) await step();
  }

  async #write(): Promise<void> {
    if (this.#plans.events.length === 0 && this.#plans.documents.size === 0) return;
    const [{ write }, head, settings] = await Promise.all([import("./write.ts"), this.head(), this.everydaySettings()]);
    const marks = groupBy(Array.from(this.#plans.documents.values(), markEdit), ({ path }) => path);
    const allMarks = marks.size > 0 ? [...marks.values()].flat() : undefined;
    const entries = Array.from(
      groupBy(this.#plans.events, ({ log }) => log),
      ([log, planned]) => {
        // The log of a renamed document has the old name, so there any of the edits may be its thread's.
        const setsStatus = planned.some(({ event }) => event.type === "status");
        const edits = setsStatus ? (marks.get(documentOfLog(log)) ?? allMarks) : undefined;
        return { log, lines: planned.map(({ line }) => line), ...head, edits };
      },
    );
    // What an editor holds is the editor's to change and to save.
    const documents = [...this.#plans.documents.values()].filter(({ path }) => !this.workspace.unsaved?.has(path));
    await write(this.workspace, settings, entries, documents);
    await this.#keepVersions();
  }

  /** Keeps the texts that new anchors were made on, and those that edits replace, which git may never get. */
  async #keepVersions(): Promise<void> {
    const placed = this.#plans.events.flatMap(({ event }) =>
      (event.type === "comment" || event.type === "reanchor") && quoteOf(event.anchor) ? [event] : [],
    );
    const replaced = [...this.#plans.documents.values()].flatMap(
      ({ path, before }) => toDocument(path, before).text ?? [],
    );
    if (placed.length + replaced.length === 0) return;
    const blobs = new Set(placed.map(({ anchor }) => anchor.blob));
    const paths = new Set(placed.map(({ document }) => document));
    const documents = await this.snapshot.readDocuments(paths, { onlyToCompare: true });
    const texts = [...documents.values()].flatMap(({ text }) => (text && blobs.has(text.blob) ? [text] : []));
    const all = [...replaced, ...texts];
    // Plain text of an encrypted file must not outlive the locking of the work tree.
    const asked = hasFilters(await this.everydaySettings()) ? all.map(({ path }) => path) : [];
    const filtered = await filtersOf(this.workspace.git, asked).catch(() => new Set(asked));
    const kept = all.filter(({ path }) => !filtered.has(path));
    keepVersions(this.workspace.commonDir, new Map(kept.map(({ blob, source }) => [blob, source])));
  }

  /** Threads that the draft has changed are always among them, whichever logs are asked for. */
  override async threads(logs?: readonly string[]): Promise<Thread[]> {
    const stored = await super.threads(logs);
    if (this.#plans.changed.size === 0) return stored;
    return [...stored.filter(({ id }) => !this.#plans.changed.has(id)), ...this.#plans.changed.values()];
  }

  override touched(): readonly string[] {
    return this.#plans.touched;
  }

  override async threadsWithId(prefix: string): Promise<Thread[]> {
    const stored = new Map((await super.threadsWithId(prefix)).map((thread) => [thread.id, thread]));
    const ids = new Set([
      ...stored.keys(),
      ...(this.#plans.threadIdsByPrefix.get(prefix.slice(0, MIN_ID_PREFIX)) ?? []),
    ]);
    return [...ids].flatMap((id) => this.#plans.changed.get(id) ?? stored.get(id) ?? []);
  }

  override async memories(prefix = ""): Promise<MemoryEvent[]> {
    const planned = this.#plans.events.filter(
      ({ log, event }) => log === MEMORIES_LOG && threadIdOf(event).startsWith(prefix),
    );
    return foldMemories([...(await super.memories(prefix)), ...planned.map(({ event }) => event)]);
  }
}

function restore<Value>(values: Map<string, Value>, earlier: ReadonlyMap<string, Value | undefined>): void {
  for (const [key, value] of earlier) {
    if (value === undefined) values.delete(key);
    else values.set(key, value);
  }
}

function withChanges(snapshot: Snapshot, changes: ReadonlyMap<string, DocumentChange>): Snapshot {
  return {
    ...snapshot,
    async readDocuments(paths, options): Promise<Map<string, Document>> {
      const documents = await snapshot.readDocuments(paths, options);
      for (const [path, { text }] of documents) {
        const after = text && changes.get(path)?.after;
        if (after) documents.set(path, toDocument(path, after));
      }
      return documents;
    },
  };
}
