import { type Head, readHead } from "../../git/head.ts";
import { resolveCommit } from "../../git/objects.ts";
import type { Settings } from "../../git/settings.ts";
import { addTo, groupBy, once } from "../../model/collections.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { type MemoryEvent, threadIdOf } from "../../model/events.ts";
import { foldMemories, foldThreads } from "../../model/fold.ts";
import { checkIdPrefix, MIN_ID_PREFIX } from "../../model/rules.ts";
import { isVisible, type Message, type Thread } from "../../model/thread.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { nameOfRevision, sharedHead } from "./branch-names.ts";
import { commitSnapshot } from "./commit-snapshot.ts";
import type { Document } from "./document.ts";
import type { Log } from "./log.ts";
import { Logs, type Summary } from "./logs.ts";
import { readEverydaySettings } from "./settings.ts";
import { isSideLayout, withSideLogs } from "./side.ts";
import type { Snapshot } from "./snapshot.ts";
import { workTreeSnapshot } from "./work-tree-snapshot.ts";

/** A comment or a reply, and the thread that it is in. `message` is missing for a placeholder. */
export interface Found {
  id: string;
  thread: Thread;
  message: Message | undefined;
}

/** Each false match costs the reading of a log. With four characters, 500 ids have three among 10,000 others. */
const SUMMARIZED_LENGTH = 5;

/** The first characters of each id, after a space. That is half the size of whole ids. */
const IDS: Summary = {
  name: "ids",
  of({ events }): string {
    const messages = events.filter((event) => event.type === "comment" || event.type === "reply");
    return ["", ...new Set([...events.map(threadIdOf), ...messages.map(({ id }) => id)].map(summaryKey))].join(" ");
  },
};

/** With more than this, splitting the summaries is quicker than searching them with one pattern. */
const KEYS_IN_A_PATTERN = 300;

function summaryKey(id: string): string {
  return id.slice(0, SUMMARIZED_LENGTH);
}

/** The same for an id and for any prefix that may name it. */
function indexKey(id: string): string {
  return id.slice(0, MIN_ID_PREFIX);
}

/** One look-up by id is quicker without an index. A batch makes many, and after so many an index is built. */
const LOOKUPS_WITHOUT_INDEX = 16;

/** One reading of the conversation, as it stands in the work tree or in a commit. Make a new one to see changes. */
export class View {
  readonly workspace: Workspace;
  readonly snapshot: Snapshot;
  readonly logs: Logs;
  /** Where set, a thread whose passage may be in another file goes here, for the caller to place with others later. */
  postponed: Set<Thread> | undefined;
  /** In the side layout the logs hold the threads of every branch: see `onBranch`. */
  readonly isSide: () => boolean;
  /** The commit and the branch that this is a view of. In the side layout, the branch has the name that all know it by. */
  readonly head: () => Promise<Head> = once(() => this.findHead());
  readonly everydaySettings: () => Promise<Settings> = once(() => readEverydaySettings(this.workspace));
  readonly #joined = new Map<string, Thread[]>();
  readonly #memories = once(async () =>
    foldMemories((await this.logs.read([MEMORIES_LOG])).flatMap((log) => log.events)),
  );
  #lookups = 0;
  readonly #logsByKey = once(async () =>
    indexBy(await this.logs.summarize(IDS), ([, keys]) => keys.split(" ").map(indexKey)),
  );
  readonly #piecesByKey = new Map<Log, Map<string, Thread[]>>();

  constructor(
    workspace: Workspace,
    snapshot: Snapshot = workTreeSnapshot(workspace),
    isSide = once(() => isSideLayout(workspace)),
  ) {
    this.workspace = workspace;
    this.isSide = isSide;
    this.snapshot = withSideLogs(workspace, snapshot, this.isSide);
    this.logs = new Logs(workspace, this.snapshot);
  }

  protected async findHead(): Promise<Head> {
    const { commit, revision = commit } = this.snapshot;
    if (revision === undefined || revision === "HEAD") return (this.isSide() ? sharedHead : readHead)(this.workspace);
    return { commit, branch: await nameOfRevision(this.workspace, revision, commit) };
  }

  protected async snapshotAt(revision: string): Promise<Snapshot> {
    const { workspace } = this;
    return { ...(await commitSnapshot(workspace, await resolveCommit(workspace.git, revision))), revision };
  }

  /** The conversation at a revision; this view itself when none is given. */
  async at(revision: string | undefined): Promise<View> {
    return revision === undefined ? this : new View(this.workspace, await this.snapshotAt(revision));
  }

  /** The threads of some logs, or of all, in no particular order. Deleted ones are among them: see `isVisible`. */
  async threads(logs: readonly string[] = this.logs.paths()): Promise<Thread[]> {
    return this.#whole(logs, await this.#piecesIn(logs));
  }

  /** The ids of the threads that a draft has changed or put back, in that order. It only grows. */
  touched(): readonly string[] {
    return [];
  }

  /** With `prefix`, only those whose id starts so. */
  async memories(prefix = ""): Promise<MemoryEvent[]> {
    return (await this.#memories()).filter(({ id }) => id.startsWith(prefix));
  }

  /** The comment or reply that an id, or a unique prefix of one, names. */
  async find(idOrPrefix: string): Promise<Found> {
    const prefix = checkIdPrefix(idOrPrefix);
    const threads = await this.threadsWithId(prefix);
    const [found, ...rivals] = threads.filter(isVisible).flatMap((thread) => messagesWithId(thread, prefix));
    if (found && rivals.length === 0) return found;
    if (found) {
      const ids = [found, ...rivals].map(({ id }) => id).sort();
      throw invalidInput(
        `id '${idOrPrefix}' matches ${ids.length} comments`,
        `Type more of it: ${ids.slice(0, 10).join(", ")}`,
        { field: "id", candidates: ids },
      );
    }
    const events = threads.flatMap((thread) => thread.events);
    const wasDeleted = events.some(({ id, type }) => (type === "comment" || type === "reply") && id.startsWith(prefix));
    throw noSuchComment(
      idOrPrefix,
      wasDeleted ? "It was deleted." : "`margin list --status all` shows the ids on this branch.",
    );
  }

  async document(path: string): Promise<Document | undefined> {
    return (await this.snapshot.readDocuments([path])).get(path);
  }

  /** At least the threads that hold a comment or reply whose id starts so. */
  async threadsWithId(prefix: string): Promise<Thread[]> {
    this.#lookups++;
    const logs = await this.#logsWithIds([prefix]);
    const hasId = ({ id }: { id: string }): boolean => id[0] === prefix[0] && id.startsWith(prefix);
    const pieces = (await this.logs.read(logs)).flatMap((log) => this.#candidatesIn(log, prefix));
    return this.#whole(
      logs,
      pieces.filter((piece) => hasId(piece) || piece.events.some(hasId)),
    );
  }

  /** The threads that have these ids, in whichever logs. */
  async threadsAmong(ids: ReadonlySet<string>): Promise<Thread[]> {
    const logs = ids.size > 0 ? await this.#logsWithIds([...ids]) : [];
    const stored = this.#joinPieces((await this.#piecesIn(logs)).filter(({ id }) => ids.has(id)));
    // Asked for no logs, a draft gives just the threads that it is about to change.
    const planned = (await this.threads([])).filter(({ id }) => ids.has(id));
    return [...new Map([...stored, ...planned].map((thread) => [thread.id, thread])).values()];
  }

  #candidatesIn(log: Log, prefix: string): readonly Thread[] {
    if (this.#lookups <= LOOKUPS_WITHOUT_INDEX) return log.threads();
    const index =
      this.#piecesByKey.get(log) ??
      indexBy(log.threads(), (piece) => [piece, ...piece.events].map(({ id }) => indexKey(id)));
    this.#piecesByKey.set(log, index);
    return index.get(indexKey(prefix)) ?? [];
  }

  async #piecesIn(logs: readonly string[]): Promise<Thread[]> {
    return (await this.logs.read(logs)).flatMap((log) => log.threads());
  }

  /**
   * Joins what `logs` hold of some threads with what other logs do. A thread lies in two when, for instance, two
   * branches import it under different names for its document. The first log by name takes its new events.
   */
  async #whole(logs: readonly string[], pieces: Thread[]): Promise<Thread[]> {
    const [ids, read] = [new Set(pieces.map(({ id }) => id)), new Set(logs)];
    const mayBeMore = ids.size > 0 && this.logs.paths().some((log) => !read.has(log));
    const others = mayBeMore ? (await this.#logsWithIds([...ids])).filter((log) => !read.has(log)) : [];
    const all = pieces.concat((await this.#piecesIn(others)).filter(({ id }) => ids.has(id)));
    return all.length === ids.size ? all : this.#joinPieces(all);
  }

  #joinPieces(pieces: readonly Thread[]): Thread[] {
    return [...groupBy(pieces, ({ id }) => id)].flatMap(([id, own]) => {
      if (own.length === 1) return own;
      const [log = ""] = own.map((piece) => piece.log).sort();
      const joined =
        this.#joined.get(id) ??
        foldThreads(
          log,
          own.flatMap(({ events }) => events),
        );
      this.#joined.set(id, joined);
      return joined;
    });
  }

  /** Several must be whole ids. */
  async #logsWithIds(prefixes: readonly string[]): Promise<string[]> {
    if (this.#lookups > LOOKUPS_WITHOUT_INDEX) {
      const index = await this.#logsByKey();
      return [...new Set(prefixes.flatMap((id) => index.get(indexKey(id)) ?? []))].map(([log]) => log);
    }
    const wanted = new Set(prefixes.map(summaryKey));
    // What a user typed can hold signs that mean something in a pattern. No id has those, nor an underscore.
    const alternatives = [...wanted].map((key) => ` ${key.replace(/\W/g, "_")}`);
    const pattern = wanted.size <= KEYS_IN_A_PATTERN && new RegExp(alternatives.join("|"));
    const holdsAny = (keys: string): boolean =>
      pattern ? pattern.test(keys) : keys.split(" ").some((key) => wanted.has(key));
    return [...(await this.logs.summarize(IDS))].filter(([, keys]) => holdsAny(keys)).map(([log]) => log);
  }
}

function indexBy<Item>(items: Iterable<Item>, keysOf: (item: Item) => string[]): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) for (const key of new Set(keysOf(item))) addTo(index, key, item);
  return index;
}

export function noSuchComment(id: string, hint: string): MarginError {
  return new MarginError("not-found", `no such comment '${id}'`, { hint });
}

function messagesWithId(thread: Thread, prefix: string): Found[] {
  // A batch comes here for each operation, so a long thread is searched only if need be, and by first letters.
  const first = prefix.charCodeAt(0);
  const found: Found[] = (thread.id === prefix ? [] : thread.replies)
    .filter(({ event: { id } }) => id.charCodeAt(0) === first && id.startsWith(prefix))
    .map((message) => ({ id: message.event.id, thread, message }));
  if (thread.id.startsWith(prefix))
    found.push({ id: thread.id, thread, message: thread.root?.deleted ? undefined : thread.root });
  return found;
}

/** A placeholder can be replied to and resolved, but has no words to change. */
export function requireMessage({ id, thread, message }: Found): Message {
  if (message) return message;
  throw noSuchComment(id, `${thread.root ? "It was deleted" : "It is not on this branch"}; only its replies are here.`);
}
