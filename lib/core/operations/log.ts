import { findCommit } from "../../git/objects.ts";
import { compareText, compareTimes, groupBy } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import { distinctEvents } from "../../model/event-set.ts";
import {
  type Account,
  type Author,
  copyAuthor,
  type Event,
  isTold,
  type ToldEvent,
  targetOf,
  tellingOf,
  threadIdOf,
} from "../../model/events.ts";
import { checkIdPrefix } from "../../model/rules.ts";
import type { Thread } from "../../model/thread.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
import { ID_FIELD, REF_FIELD } from "../fields.ts";
import { parseDate } from "../query/since.ts";
import type { View } from "../read/view.ts";
import { allRoundEvents } from "../review/round.ts";
import { placeById } from "../tracking/placing.ts";
import type { Operation } from "./operation.ts";

export interface LogInput {
  /** A comment or reply, deleted or not, for the history of its thread. Without one, that of the repository. */
  id?: string;
  /** Only the events that this commit or branch does not have, or those since a date such as `yesterday`. */
  since?: string;
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
  /** Show at most this many events, the newest. */
  limit?: number;
  /** Includes the text of what was deleted. */
  showDeleted?: boolean;
}

/** One event. Optional fields are left out when they do not apply. */
export interface LogEntry extends Account {
  id: string;
  type: ToldEvent["type"];
  /** Missing for a memory and its deletion, a verdict and a request for review, as is `documentId`. */
  threadId?: string;
  /** Where the thread's document is now. */
  documentId?: string;
  author: Author;
  at: string;
  /** What it wrote was deleted later. Its words are left out unless asked for. */
  deleted?: true;
  run?: string;
}

export const log: Operation<LogInput, LogEntry[]> = {
  name: "log",
  summary: "Show the history of a thread or the repository, oldest first",
  fields: {
    id: { ...ID_FIELD, required: false },
    since: {
      type: "string",
      describe: "Only events that this commit or branch does not have, or since a date such as 2026-05-01 or yesterday",
    },
    ref: REF_FIELD,
    limit: { type: "number", aliases: ["n"], describe: "Show at most this many events, the newest" },
    showDeleted: { type: "boolean", describe: "Include the text of deleted comments" },
  },
  async run(draft, { id, since, ref, limit = Number.POSITIVE_INFINITY, showDeleted }): Promise<LogEntry[]> {
    const view = await draft.at(ref);
    const isFresh = since === undefined ? () => true : await sinceMatcher(draft, since);
    const threads = id === undefined ? await view.threads() : [await findThread(view, id)];
    const others =
      id === undefined
        ? [...(await memoryEvents(view)), ...distinctEvents(await allRoundEvents(view)).map((event) => [event])]
        : [];
    const histories = [...threads.map(({ events }) => events), ...others];
    const all = interleave(histories.map((events) => events.filter(isTold)));
    const fresh = all.filter(isFresh);
    const shown = fresh.slice(Math.max(0, fresh.length - Math.floor(limit)));

    const deleted = new Set(all.filter((event) => event.type === "delete").map(targetOf));
    const mentioned = new Set(shown.map(threadIdOf));
    const placed = await placeById(
      view,
      threads.filter((thread) => mentioned.has(thread.id)),
    );
    return shown.map((event) => {
      const { thread, document } = placed.get(threadIdOf(event)) ?? {};
      const isDeleted = deleted.has(event.type === "edit" ? targetOf(event) : event.id);
      const { text, details } = tellingOf(event.type);
      return withoutUndefined({
        id: event.id,
        type: event.type,
        threadId: thread?.id,
        documentId: document,
        author: copyAuthor(event.by),
        at: event.at,
        ...(isDeleted && !showDeleted ? {} : text?.(event)),
        deleted: isDeleted || undefined,
        ...details?.(event),
        run: event.run,
      });
    });
  },
};

/** A deleted thread has a history too. */
async function findThread(view: View, id: string): Promise<Thread> {
  const prefix = checkIdPrefix(id);
  const [only, rival] = (await view.threadsWithId(prefix)).filter((thread) =>
    thread.events.some((event) => (event.type === "comment" || event.type === "reply") && event.id.startsWith(prefix)),
  );
  return only && !rival ? only : (await view.find(id)).thread;
}

/** A branch that is named like a date is still a branch. */
async function sinceMatcher(view: View, since: string): Promise<(event: ToldEvent) => boolean> {
  if (await findCommit(view.workspace.git, since)) {
    const known = await eventIds(await view.at(since));
    return ({ id }) => !known.has(id);
  }
  const start = parseDate(since, view.workspace.now());
  if (start !== undefined) return ({ at }) => Date.parse(at) >= start;
  throw invalidInput(
    `unknown revision '${since}'`,
    'Name a branch, tag or commit, which may need a `git fetch`, or a date: 2026-05-01, yesterday, "3 days ago".',
  );
}

async function eventIds(view: View): Promise<Set<string>> {
  return new Set((await view.logs.read(view.logs.paths())).flatMap(({ events }) => events.map(({ id }) => id)));
}

/** For each memory, itself and then its deletions. */
async function memoryEvents(view: View): Promise<Event[][]> {
  const events = distinctEvents((await view.logs.read([MEMORIES_LOG])).flatMap((one) => one.events));
  const ordered = [
    ...events.filter((event) => event.type === "memory"),
    ...events.filter((event) => event.type === "delete").sort((a, b) => compareText(a.id, b.id)),
  ];
  return [...groupBy(ordered, threadIdOf).values()];
}

/** By time, except that a wrong clock never puts an event before one that it answers. */
function interleave(histories: readonly (readonly ToldEvent[])[]): ToldEvent[] {
  const timed = histories.flatMap((events) => {
    let time = "";
    return events.map((event) => {
      if (compareTimes(event.at, time) > 0) time = event.at;
      return { event, time };
    });
  });
  return timed
    .sort((a, b) => compareTimes(a.time, b.time) || compareText(threadIdOf(a.event), threadIdOf(b.event)))
    .map(({ event }) => event);
}

function withoutUndefined(entry: LogEntry): LogEntry {
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined)) as unknown as LogEntry;
}
