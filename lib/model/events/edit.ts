import type { History } from "../causality.ts";
import { optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, isId, OPTIONAL_TAGS, OPTIONAL_TEXT, targetOf } from "./base.ts";
import type { CommentEvent } from "./comment.ts";
import type { ReplyEvent } from "./reply.ts";

export interface EditEvent extends FollowUp {
  type: "edit";
  /** The comment or reply to change; the thread's first comment when absent. */
  target?: string;
  body?: string;
  suggestion?: string;
  tag?: string[];
  untag?: string[];
  /** The branch that it was done on, in the side layout, where the log does not tell. */
  branch?: string;
}

export const EDIT: EventType<EditEvent> = {
  fields: {
    ...FOLLOW_UP,
    target: optional(isId),
    body: OPTIONAL_TEXT,
    suggestion: OPTIONAL_TEXT,
    tag: OPTIONAL_TAGS,
    untag: OPTIONAL_TAGS,
    branch: OPTIONAL_TEXT,
  },
  told: {
    text: ({ body, suggestion, tag, untag }) => ({ body, suggestion, tags: tag?.slice(), untagged: untag?.slice() }),
    details: (event) => ({ target: targetOf(event) }),
    verb: "edited",
    action: (_, subject) => `edited ${subject}`,
  },
};

/** A comment or a reply, with its edits applied. */
export interface Message<Written extends CommentEvent | ReplyEvent = CommentEvent | ReplyEvent> {
  event: Written;
  body: string;
  tags: readonly string[];
  suggestion: string | undefined;
  /** The edit whose body shows. */
  edit: EditEvent | undefined;
  /** The edit whose suggestion shows. */
  suggestionEdit?: EditEvent;
  /** Edits of the body that lost to one that did not see them. */
  concurrentEdits: readonly EditEvent[];
  updatedAt: string;
  deleted: boolean;
}

const NONE: readonly never[] = [];

export function asWritten<Written extends CommentEvent | ReplyEvent>(event: Written): Message<Written> {
  return {
    event,
    body: event.body,
    tags: event.tags ?? NONE,
    suggestion: event.type === "comment" ? event.suggestion : undefined,
    edit: undefined,
    concurrentEdits: NONE,
    updatedAt: event.at,
    deleted: false,
  };
}

export function edited<Written extends CommentEvent | ReplyEvent>(
  history: History,
  event: Written,
  edits: readonly EditEvent[] | undefined,
): Message<Written> {
  if (!edits) return asWritten(event);
  const message = edits.reduce(withEdit<Written>, asWritten(event));
  const rivals = history.newest(edits.filter((edit) => edit.body !== undefined));
  return { ...message, concurrentEdits: rivals.filter((rival) => rival.body !== message.body) };
}

export function withEdit<Written extends CommentEvent | ReplyEvent>(
  message: Message<Written>,
  edit: EditEvent,
): Message<Written> {
  return {
    ...message,
    ...(edit.body !== undefined && { body: edit.body, edit, concurrentEdits: NONE }),
    tags: [...new Set([...message.tags.filter((tag) => !edit.untag?.includes(tag)), ...(edit.tag ?? NONE)])],
    ...(edit.suggestion !== undefined && { suggestion: edit.suggestion, suggestionEdit: edit }),
    updatedAt: edit.at,
  };
}
