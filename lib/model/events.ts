import type { Anchor } from "./anchor.ts";

export const FORMAT_VERSION = 1;
export const ID_ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyz";
export const ID_LENGTH = 12;

export const KINDS = ["comment", "suggestion", "request"] as const;
export const STATUSES = ["open", "resolved", "dismissed"] as const;
export const LINK_TYPES = ["blocks", "related", "duplicates", "implements", "references"] as const;

export type Kind = (typeof KINDS)[number];
export type Status = (typeof STATUSES)[number];
export type LinkType = (typeof LINK_TYPES)[number];

export interface Author {
  id: string;
  name: string;
}

/** Where an imported event came from. */
export interface Origin {
  system: string;
  id: string;
  url?: string;
  /** Set on a copy of something that can change at its source: which state of it. A later one sorts after. */
  version?: string;
}

export interface EventBase {
  v: typeof FORMAT_VERSION;
  id: string;
  by: Author;
  at: string;
  run?: string;
  origin?: Origin;
  /** Set on a copy from an export, which left out text that had been deleted or edited away. */
  withheld?: true;
}

/** What every event has that continues a thread. */
export interface FollowUp extends EventBase {
  thread: string;
  /** The thread's newest events as the writer saw them. */
  seen: string[];
}

/** Opens a thread, whose id is this event's. */
export interface CommentEvent extends EventBase {
  type: "comment";
  body: string;
  document: string;
  anchor: Anchor;
  kind?: Kind;
  tags?: string[];
  /** A replacement for the selection; empty deletes it. */
  suggestion?: string;
  branch?: string;
}

export interface ReplyEvent extends FollowUp {
  type: "reply";
  body: string;
  /** The reply that this one answers. Threads are flat, so this only records whom it addressed. */
  inReplyTo?: string;
  tags?: string[];
  branch?: string;
}

export interface EditEvent extends FollowUp {
  type: "edit";
  /** The comment or reply to change; the thread's first comment when absent. */
  target?: string;
  body?: string;
  suggestion?: string;
  tag?: string[];
  untag?: string[];
}

export interface DeleteEvent extends FollowUp {
  type: "delete";
  /** The comment, reply or memory to hide; the one that `thread` names when absent. */
  target?: string;
}

export interface StatusEvent extends FollowUp {
  type: "status";
  status: Status;
}

export interface ReanchorEvent extends FollowUp {
  type: "reanchor";
  document: string;
  anchor: Anchor;
  /** Set when margin recorded where it found the passage, and nobody chose a new one. */
  auto?: boolean;
}

interface LinkChange<Type> extends FollowUp {
  type: Type;
  relation: LinkType;
  /** A thread's id or a URI. */
  target: string;
}

export type LinkEvent = LinkChange<"link"> | LinkChange<"unlink">;

/** Notes that another system, which `origin` names, holds a message or the thread's status. It changes no thread. */
export interface ReceiptEvent extends FollowUp {
  type: "receipt";
  /** The comment or reply; absent for the status. */
  target?: string;
}

/** A note about the repository as a whole. `body` is its summary. */
export interface MemoryEvent extends EventBase {
  type: "memory";
  body: string;
  details?: string;
  key?: string;
  branch?: string;
}

export type FollowUpEvent =
  ReplyEvent | EditEvent | DeleteEvent | StatusEvent | ReanchorEvent | LinkEvent | ReceiptEvent;
export type ThreadEvent = CommentEvent | FollowUpEvent;
export type Event = ThreadEvent | MemoryEvent;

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

export function threadIdOf(event: Event | OpaqueEvent): string {
  return event.type === "comment" || event.type === "memory" ? event.id : event.thread;
}

export function targetOf(event: EditEvent | DeleteEvent): string {
  return event.target ?? event.thread;
}
