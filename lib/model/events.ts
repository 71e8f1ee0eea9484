import type { EventType } from "./events/base.ts";
import { COMMENT, type CommentEvent } from "./events/comment.ts";
import { DELETE, type DeleteEvent } from "./events/delete.ts";
import { EDIT, type EditEvent } from "./events/edit.ts";
import { LINK, type LinkEvent, UNLINK } from "./events/link.ts";
import { MEMORY, type MemoryEvent } from "./events/memory.ts";
import { REANCHOR, type ReanchorEvent } from "./events/reanchor.ts";
import { RECEIPT, type ReceiptEvent } from "./events/receipt.ts";
import { REPLY, type ReplyEvent } from "./events/reply.ts";
import { REVIEW_REQUEST, type ReviewRequestEvent } from "./events/review-request.ts";
import { STATUS, type StatusEvent } from "./events/status.ts";
import { VERDICT, type VerdictEvent } from "./events/verdict.ts";

export * from "./events/base.ts";
export type {
  CommentEvent,
  DeleteEvent,
  EditEvent,
  LinkEvent,
  MemoryEvent,
  ReanchorEvent,
  ReceiptEvent,
  ReplyEvent,
  ReviewRequestEvent,
  StatusEvent,
  VerdictEvent,
};

export type FollowUpEvent =
  ReplyEvent | EditEvent | DeleteEvent | StatusEvent | ReanchorEvent | LinkEvent | ReceiptEvent;
export type ThreadEvent = CommentEvent | FollowUpEvent;
export type RoundEvent = VerdictEvent | ReviewRequestEvent;
export type Event = ThreadEvent | MemoryEvent | RoundEvent;

/** To add a type of event, write its file, name it above and give it a row here. The compiler finds the rest. */
export const EVENT_TYPES: { [Type in Event["type"]]: EventType<Extract<Event, { type: Type }>> } = {
  comment: COMMENT,
  reply: REPLY,
  edit: EDIT,
  delete: DELETE,
  status: STATUS,
  reanchor: REANCHOR,
  link: LINK,
  unlink: UNLINK,
  receipt: RECEIPT,
  memory: MEMORY,
  verdict: VERDICT,
  "review-request": REVIEW_REQUEST,
};

/** The events that `log` and `wait` report. */
export type ToldEvent = Exclude<Event, ReceiptEvent>;

export function isTold<Item extends Event | OpaqueEvent>(event: Item): event is Item & ToldEvent {
  return event.type !== "opaque" && EVENT_TYPES[event.type].told !== null;
}

/** Whether a person or an agent did it. Receipts and automatic reanchors are margin's own bookkeeping. */
export function isWritten<Item extends Event | OpaqueEvent>(event: Item): event is Item & ToldEvent {
  return isTold(event) && !(event.type === "reanchor" && event.auto);
}

/** How to report an event of this type. Hand its functions only such events. */
export function tellingOf(type: ToldEvent["type"]): NonNullable<EventType<Event>["told"]> {
  return EVENT_TYPES[type].told ?? { verb: type };
}

/**
 * What is left of an event from a newer margin. It has no effect, but later events name it in `seen`,
 * and without it they would appear not to have seen what came before.
 */
export interface OpaqueEvent {
  type: "opaque";
  id: string;
  at: string;
  thread: string;
  seen: string[];
}

export function isRoundEvent(event: Event | OpaqueEvent): event is RoundEvent {
  return event.type === "verdict" || event.type === "review-request";
}

export function isInThread<Item extends Event | OpaqueEvent>(
  event: Item,
): event is Exclude<Item, MemoryEvent | RoundEvent> {
  return event.type !== "memory" && !isRoundEvent(event);
}

export function threadIdOf(event: Event | OpaqueEvent): string {
  return event.type === "comment" || event.type === "memory" || isRoundEvent(event) ? event.id : event.thread;
}
