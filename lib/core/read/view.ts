import { resolveCommit } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { type MemoryEvent, threadIdOf } from "../../model/events.ts";
import { foldMemories, foldThreads } from "../../model/fold.ts";
import { checkIdPrefix, MIN_ID_PREFIX } from "../../model/rules.ts";
import { isVisible, type Message, type Thread } from "../../model/thread.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { commitSnapshot } from "./commit-snapshot.ts";
import type { Document } from "./document.ts";
import { Logs, type Summary } from "./logs.ts";
import type { Snapshot } from "./snapshot.ts";
import { workTreeSnapshot } from "./work-tree-snapshot.ts";

/** A comment or a reply, and the thread that it is in. `message` is missing for a placeholder. */
export interface Found {
  id: string;
  thread: Thread;
  message: Message | undefined;
}

/** How each id starts, after a space. That is a third of the size of whole ids, and seldom names a log in vain. */
const IDS: Summary = {
  name: "ids",
  of(events): string {
    const messages = events.filter((event) => event.type === "comment" || event.type === "reply");
    return [...new Set([...events.map(threadIdOf), ...messages.map(({ id }) => id)].map(searchKey))].join("");
  },
};

function searchKey(id: string): string {
  return ` ${id.slice(0, MIN_ID_PREFIX)}`;
}

/** One reading of the conversation, as it stands in the work tree or in a commit. Make a new one to see changes. */
export class View {
  readonly workspace: Workspace;
  readonly snapshot: Snapshot;
  readonly logs: Logs;

  constructor(workspace: Workspace, snapshot: Snapshot = workTreeSnapshot(workspace)) {
    this.workspace = workspace;
    this.snapshot = snapshot;
    this.logs = new Logs(workspace, snapshot);
  }

  /** The conversation at a revision; this view itself when none is given. */
  async at(revision: string | undefined): Promise<View> {
    if (revision === undefined) return this;
    const { git } = this.workspace;
    return new View(this.workspace, await commitSnapshot(git, await resolveCommit(git, revision)));
  }

  /** The threads of some logs, or of all, in no particular order. Deleted ones are among them: see `isVisible`. */
  async threads(logs: readonly string[] = this.logs.paths()): Promise<Thread[]> {
    const threads = (await this.logs.read(logs)).flatMap((log) => log.threads());
    return logs.length > 1 ? joinTwins(threads) : threads;
  }

  async memories(): Promise<MemoryEvent[]> {
    return foldMemories((await this.logs.read([MEMORIES_LOG])).flatMap((log) => log.events));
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
    return this.threads(await this.logsWithId(prefix));
  }

  protected async logsWithId(prefix: string): Promise<string[]> {
    const logs: string[] = [];
    const key = searchKey(prefix);
    for (const [log, keys] of await this.logs.summarize(IDS)) if (keys.includes(key)) logs.push(log);
    return logs;
  }
}

export function noSuchComment(id: string, hint: string): MarginError {
  return new MarginError("not-found", `no such comment '${id}'`, { hint });
}

function messagesWithId(thread: Thread, prefix: string): Found[] {
  const found: Found[] = thread.replies
    .filter((reply) => reply.event.id.startsWith(prefix))
    .map((message) => ({ id: message.event.id, thread, message }));
  if (thread.id.startsWith(prefix))
    found.push({ id: thread.id, thread, message: thread.root?.deleted ? undefined : thread.root });
  return found;
}

/** One thread can lie in two logs, as when two branches import it under different names for its document. */
function joinTwins(threads: Thread[]): Thread[] {
  if (new Set(threads.map(({ id }) => id)).size === threads.length) return threads;
  return [...groupBy(threads, ({ id }) => id).values()].flatMap((twins) => {
    const [log = ""] = twins.map((twin) => twin.log).sort();
    return twins.length === 1
      ? twins
      : foldThreads(
          log,
          twins.flatMap((twin) => twin.events),
        );
  });
}

/** A placeholder can be replied to and resolved, but has no words to change. */
export function requireMessage({ id, thread, message }: Found): Message {
  if (message) return message;
  throw noSuchComment(id, `${thread.root ? "It was deleted" : "It is not on this branch"}; only its replies are here.`);
}
