import { Causality } from "./causality.ts";
import { groupBy } from "./collections.ts";
import { distinctEvents } from "./event-set.ts";
import { erased } from "./events/delete.ts";
import { asWritten, edited, withEdit } from "./events/edit.ts";
import { findLinks } from "./events/link.ts";
import { findPlacement } from "./events/reanchor.ts";
import { findClosing } from "./events/status.ts";
import {
  type CommentEvent,
  type Event,
  isInThread,
  isTold,
  type MemoryEvent,
  type OpaqueEvent,
  type ThreadEvent,
  targetOf,
  threadIdOf,
} from "./events.ts";
import type { Thread } from "./thread.ts";

const NONE: readonly never[] = [];

/** Rebuilds the threads of a log. The order and repetition of `events` never change any of them. */
export function foldThreads(
  log: string,
  events: Iterable<Event | OpaqueEvent>,
  onClash?: (id: string) => void,
): Thread[] {
  const threadEvents = distinctEvents(events, onClash).filter(isInThread);
  return Array.from(groupBy(threadEvents, threadIdOf), ([id, own]) => foldThread(log, id, own));
}

/** The memories that nobody has removed, in no particular order. */
export function foldMemories(events: Iterable<Event | OpaqueEvent>): MemoryEvent[] {
  const distinct = distinctEvents(events);
  const removed = new Set(distinct.filter((event) => event.type === "delete").map(targetOf));
  return distinct.filter((event) => event.type === "memory").filter((memory) => !removed.has(memory.id));
}

/** `events` must be distinct, and all of the thread `id`. */
export function foldThread(log: string, id: string, events: readonly (ThreadEvent | OpaqueEvent)[]): Thread {
  const comment = events.find((event) => event.type === "comment");
  if (comment && events.length === 1) return untouchedThread(log, comment);

  const history = new Causality(events, comment);
  const known = history.ordered.filter((event) => event.type !== "opaque");
  const edits = groupBy(
    known.filter((event) => event.type === "edit"),
    targetOf,
  );
  const deleted = new Set(known.filter((event) => event.type === "delete").map(targetOf));
  const replies = known.filter((event) => event.type === "reply").filter((reply) => !deleted.has(reply.id));
  const closedBy = findClosing(
    history,
    known.filter((event) => event.type === "status"),
    replies,
  );
  const moves = known.filter((event) => event.type === "reanchor");
  return {
    id,
    log,
    root: comment && (deleted.has(id) ? erased(comment) : edited(history, comment, edits.get(id))),
    replies: replies.map((reply) => edited(history, reply, edits.get(reply.id))),
    status: closedBy?.status ?? "open",
    closedBy,
    placement: findPlacement(history, moves) ?? comment,
    chosenPlacement: moves.findLast((move) => !move.auto) ?? comment,
    links: findLinks(
      history,
      known.filter((event) => event.type === "link" || event.type === "unlink"),
    ),
    events: history.ordered,
    newest: history.newest(known).map((event) => event.id),
    updatedAt: known.findLast(isTold)?.at ?? "",
  };
}

/** The thread after an event that saw all of it. No race needs deciding, so the usual events need no new fold. */
export function foldNext(thread: Thread, event: ThreadEvent): Thread {
  const events = thread.events.concat(event);
  const change = changeBy(thread, event);
  if (!change) return foldThread(thread.log, thread.id, events);
  return { ...thread, ...change, events, newest: [event.id], updatedAt: event.at };
}

function changeBy({ id, root, replies, status, events }: Thread, event: ThreadEvent): Partial<Thread> | undefined {
  if (event.type === "reply") return { replies: replies.concat(asWritten(event)) };
  if (event.type === "status") return { status: event.status, closedBy: event.status === "open" ? undefined : event };
  if (event.type !== "edit" && event.type !== "delete") return undefined;
  if (event.target === id)
    return root?.deleted === false ? { root: event.type === "edit" ? withEdit(root, event) : erased(root.event) } : {};
  const index = replies.findIndex((reply) => reply.event.id === event.target);
  const reply = replies[index];
  if (!reply) return {};
  if (event.type === "edit") return { replies: replies.with(index, withEdit(reply, event)) };
  // The reply may be what keeps the thread open against someone who closed it.
  const isContested =
    status === "open" && (events.findLast((one) => one.type === "status")?.status ?? "open") !== "open";
  return isContested ? undefined : { replies: replies.toSpliced(index, 1) };
}

// Most threads are one event, and a whole-repository listing folds thousands of them.
function untouchedThread(log: string, comment: CommentEvent): Thread {
  return {
    id: comment.id,
    log,
    root: asWritten(comment),
    replies: NONE,
    status: "open",
    closedBy: undefined,
    placement: comment,
    chosenPlacement: comment,
    links: NONE,
    events: [comment],
    newest: [comment.id],
    updatedAt: comment.at,
  };
}
