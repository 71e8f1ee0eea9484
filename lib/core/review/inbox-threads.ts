import { readBlobs } from "../../git/objects.ts";
import { versionsIn } from "../../git/trees.ts";
import { groupBy } from "../../model/collections.ts";
import { type Author, type Event, isRoundEvent, type OpaqueEvent, type RoundEvent } from "../../model/events.ts";
import { foldThreads } from "../../model/fold.ts";
import { toUtf8 } from "../../model/log-encoding.ts";
import { readLine } from "../../model/read-event.ts";
import type { Message, Thread } from "../../model/thread.ts";
import { COMMENTS_DIR, isLogFile, logOfFile } from "../../store/log-paths.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import { mentions } from "./mentions.ts";
import type { People } from "./people.ts";

/** An open thread in which someone else spoke last. */
export interface Waiting {
  id: string;
  log: string;
  /** Without a reason, the thread waits only for whoever wrote the code of its branch. */
  reason?: "mention" | "reply";
  /** The message that waits for an answer. */
  message: string;
  /** The branches that the last message and the first were written on. */
  writtenOn: string[];
  /** A branch whose logs hold that message, unless it is not committed or is in the side layout. */
  heldBy?: string;
  /** Changes whenever the thread does. */
  version: string;
}

interface Findings {
  waiting: Waiting[];
  rounds: RoundEvent[];
}

interface JoinedLog {
  events: (Event | OpaqueEvent)[];
  /** By event id. */
  holders: Map<string, string>;
  threads: Thread[];
}

/** Bounds the memory that the versions of logs take while they are read. */
const BLOBS_AT_ONCE = 200;

/** The logs of all branches and of the work tree as one set, so that a thread that many branches have counts once. */
export class JoinedLogs {
  readonly #view: View;
  readonly #versions: Map<string, { blob: string; branch: string }[]>;
  readonly #loaded = new Map<string, JoinedLog>();

  private constructor(view: View, versions: { path: string; blob: string; branch: string }[]) {
    this.#view = view;
    this.#versions = groupBy(
      versions.filter(({ path }) => isLogFile(path)),
      ({ path }) => logOfFile(path),
    );
  }

  static async of(view: View, branches: readonly { name: string; tip: string }[]): Promise<JoinedLogs> {
    const names = new Map(branches.toReversed().map(({ tip, name }) => [tip, name]));
    const versions = await versionsIn(
      view.workspace.git,
      branches.map(({ tip }) => tip),
      `${COMMENTS_DIR}/logs`,
    );
    return new JoinedLogs(
      view,
      versions.map(({ path, blob, commit }) => ({ path, blob, branch: names.get(commit) ?? "" })),
    );
  }

  /** Reads only the logs that have changed on some branch since this person last asked. */
  async find(me: Author, people: People): Promise<Findings> {
    const { workspace, logs } = this.#view;
    const slot = CACHES.inboxLogs([me, people.text]);
    const known = new Map(workspace.cache.read<[string, [key: string, Findings]][]>(slot));
    const keys = [...new Set([...this.#versions.keys(), ...logs.paths()])].sort().map((log) => {
      const [stamp, versions = []] = [logs.stampOf(log), this.#versions.get(log)];
      return {
        log,
        key: stamp === undefined ? "" : `${stamp} ${versions.map(({ blob, branch }) => blob + branch).join(" ")}`,
      };
    });
    const stale = keys.filter(({ log, key }) => key === "" || known.get(log)?.[0] !== key);
    await this.#load(stale.map(({ log }) => log));
    const handles = people.handlesOf(me);
    for (const { log, key } of stale) {
      const { events = [], holders, threads = [] } = this.#loaded.get(log) ?? {};
      const waiting: Waiting[] = [];
      for (const thread of threads) {
        const found = await waitingIn(thread, (author) => people.isSame(author, me), handles);
        if (found) waiting.push({ ...found, heldBy: holders?.get(found.message) });
      }
      known.set(log, [key, { waiting, rounds: events.filter(isRoundEvent) }]);
    }
    if (stale.length > 0)
      workspace.cache.write(
        slot,
        keys.map(({ log }) => [log, known.get(log)]),
      );
    const all = keys.flatMap(({ log }) => known.get(log)?.[1] ?? []);
    return { waiting: all.flatMap(({ waiting }) => waiting), rounds: all.flatMap(({ rounds }) => rounds) };
  }

  async threads(wanted: readonly Waiting[]): Promise<Thread[]> {
    const [logs, ids] = [[...new Set(wanted.map(({ log }) => log))], new Set(wanted.map(({ id }) => id))];
    await this.#load(logs);
    return logs.flatMap((log) => this.#loaded.get(log)?.threads.filter(({ id }) => ids.has(id)) ?? []);
  }

  async #load(paths: readonly string[]): Promise<void> {
    const { workspace, logs } = this.#view;
    const unread = paths.filter((log) => !this.#loaded.has(log));
    const versions = unread.flatMap((log) => this.#versions.get(log)?.map((version) => ({ log, ...version })) ?? []);
    // The versions of a log share most of their lines, and each is parsed once.
    const lines = new Map(unread.map((log) => [log, new Map<string, string>()]));
    for (let start = 0; start < versions.length; start += BLOBS_AT_ONCE) {
      const some = versions.slice(start, start + BLOBS_AT_ONCE);
      const blobs = await readBlobs(
        workspace.git,
        some.map(({ blob }) => blob),
      );
      for (const [index, { log, branch }] of some.entries()) {
        const own = lines.get(log);
        for (const line of toUtf8(blobs[index] ?? Buffer.alloc(0))
          .toString()
          .split("\n"))
          if (!own?.has(line)) own?.set(line, branch);
      }
      workspace.progress("Reading", start + some.length, versions.length);
    }
    for (const { path, events: local } of await logs.read(unread)) {
      const [events, holders] = [[] as JoinedLog["events"], new Map<string, string>()];
      for (const [line, branch] of lines.get(path) ?? []) {
        const reading = readLine(line);
        if (!("event" in reading && reading.event)) continue;
        events.push(reading.event);
        holders.set(reading.event.id, branch);
      }
      for (const event of local) if (!holders.has(event.id)) events.push(event);
      this.#loaded.set(path, { events, holders, threads: foldThreads(path, events) });
    }
  }
}

async function waitingIn(
  thread: Thread,
  isMe: (author: Author) => boolean,
  handles: ReadonlySet<string>,
): Promise<Waiting | undefined> {
  const { id, log, root, replies, status, events } = thread;
  const messages: Message[] = [...(root && !root.deleted ? [root] : []), ...replies];
  const mine = messages.findLastIndex(({ event }) => isMe(event.by));
  const unanswered = messages.slice(mine + 1);
  const last = unanswered.at(-1);
  if (status !== "open" || !last) return undefined;
  const writtenOn = [last.event.branch, root?.event.branch].filter((branch) => branch !== undefined);
  const found = { id, log, writtenOn, version: `${events.length} ${thread.newest.join()} ${last.body.length}` };
  for (const { body, event } of unanswered)
    if (await mentions(body, handles)) return { ...found, reason: "mention", message: event.id };
  return { ...found, reason: mine < 0 ? undefined : "reply", message: last.event.id };
}
