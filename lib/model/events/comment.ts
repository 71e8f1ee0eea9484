import { type Anchor, PLACEMENT, quoteOf, WHOLE_BRANCH } from "../anchor.ts";
import { isRecord, isString, oneOf, optional } from "../shapes.ts";
import { type EventBase, type EventType, KINDS, type Kind, OPTIONAL_TAGS, OPTIONAL_TEXT } from "./base.ts";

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

export const COMMENT: EventType<CommentEvent> = {
  fields: {
    ...PLACEMENT,
    body: isString,
    kind: optional(oneOf(KINDS)),
    tags: OPTIONAL_TAGS,
    suggestion: OPTIONAL_TEXT,
    branch: OPTIONAL_TEXT,
  },
  told: {
    text: ({ body, suggestion, tags }) => ({ body, suggestion, tags: tags?.slice() }),
    details: ({ anchor, branch }) => ({ quote: quoteOf(anchor)?.exact, branch }),
    verb: "commented",
  },
};

/**
 * The stored type of a comment on the branch as a whole. Stored as a `comment`, its lack of a document would look like
 * damage to the first release, which passes over a type that it does not know.
 */
export const BRANCH_COMMENT = "branch-comment";

/** An event as its line has it. */
export function asStored(event: unknown): unknown {
  const isOnBranch = isRecord(event) && event.type === "comment" && event.document === WHOLE_BRANCH;
  return isOnBranch ? { ...event, type: BRANCH_COMMENT, document: undefined } : event;
}
