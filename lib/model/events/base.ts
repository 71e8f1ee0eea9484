import { type Guard, isString, listOf, optional, shape } from "../shapes.ts";

export const FORMAT_VERSION = 1;
export const ID_ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyz";
export const ID_LENGTH = 12;

export const KINDS = ["comment", "suggestion", "request"] as const;
export const STATUSES = ["open", "resolved", "dismissed"] as const;
/** Of one person's concurrent verdicts, the later in this list counts. */
export const VERDICTS = ["approved", "withdrawn", "changes-requested"] as const;
/** As events store them. */
export const RELATIONS = ["blocks", "related", "duplicates", "implements", "references"] as const;
/** The target of `blocked-by` is always a URI. Between two threads, the blocking one stores a `blocks`. */
export const LINK_TYPES = [...RELATIONS, "blocked-by"] as const;

export type Kind = (typeof KINDS)[number];
export type Status = (typeof STATUSES)[number];
export type LinkType = (typeof LINK_TYPES)[number];

export interface Author {
  id: string;
  name: string;
}

export const isAuthor: Guard = shape({ id: isString, name: isString });

/** Without any other fields that a log holds for them. */
export function copyAuthor({ id, name }: Author): Author {
  return { id, name };
}

/** Where an imported event came from. */
export interface Origin {
  system: string;
  id: string;
  url?: string;
  /** Set on a copy of something that can change at its source: which version was copied. Later ones sort higher. */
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

export interface Link {
  type: LinkType;
  /** A thread's id or a URI. */
  target: string;
}

/** What `log` tells of an event, besides who wrote it and when. */
export interface Account {
  /** On `edit` and `delete`: the comment, reply or memory. */
  target?: string;
  /** As this event wrote it, whatever edits came later. */
  body?: string;
  suggestion?: string;
  /** The tags that it gave, and those that it took away. */
  tags?: string[];
  untagged?: string[];
  /** On `comment` and `reanchor`: the passage. */
  quote?: string;
  /** On `reanchor`: margin recorded where it found the passage, and nobody chose a new one. */
  auto?: true;
  status?: Status;
  link?: Link;
  verdict?: (typeof VERDICTS)[number];
  /** On `review-request`: who is asked, or with `withdrawn`, no longer asked. */
  reviewers?: Author[];
  withdrawn?: true;
  branch?: string;
}

/** All that the rest of margin needs to know of one type of event. */
export interface EventType<Event> {
  /** A guard for each field of its own. A line that fails one is skipped. */
  fields: { [Name in Exclude<keyof Event, keyof EventBase | "type">]-?: Guard };
  /** Null for margin's own bookkeeping, which neither `log` nor `wait` reports. */
  told: {
    /** What its author wrote. That is left out once it has been deleted. */
    text?(event: Event): Account;
    details?(event: Event): Account;
    /** Follows the author's name in `wait`, and in `log` unless there is an `action`. */
    verb: string;
    /** `subject` names what `target` is, as in "the comment". */
    action?(account: Account, subject: string): string;
  } | null;
}

export function isId(value: unknown): value is string {
  return isString(value) && /^[0-9a-z]{12}$/.test(value);
}

/** Long enough that two of 100,000 comments hardly ever share it. */
export function shortId(id: string): string {
  return id.slice(0, 8);
}

export const FOLLOW_UP = { thread: isId, seen: listOf(isId) };
export const OPTIONAL_TEXT: Guard = optional(isString);
export const OPTIONAL_TAGS: Guard = optional(listOf(isString));

/** The comment, reply or memory that an edit or a deletion is about. */
export function targetOf(event: { thread: string; target?: string }): string {
  return event.target ?? event.thread;
}
