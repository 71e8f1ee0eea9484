import { isString, optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, isId, OPTIONAL_TAGS, OPTIONAL_TEXT } from "./base.ts";

export interface ReplyEvent extends FollowUp {
  type: "reply";
  body: string;
  /** The reply that this one answers. Threads are flat, so this only records whom it addressed. */
  inReplyTo?: string;
  tags?: string[];
  branch?: string;
}

export const REPLY: EventType<ReplyEvent> = {
  fields: { ...FOLLOW_UP, body: isString, inReplyTo: optional(isId), tags: OPTIONAL_TAGS, branch: OPTIONAL_TEXT },
  told: {
    text: ({ body, tags }) => ({ body, tags: tags?.slice() }),
    details: ({ branch }) => ({ branch }),
    verb: "replied",
  },
};
