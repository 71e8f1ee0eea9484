import { optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, isId, OPTIONAL_TEXT, targetOf } from "./base.ts";
import type { CommentEvent } from "./comment.ts";
import { asWritten, type Message } from "./edit.ts";

export interface DeleteEvent extends FollowUp {
  type: "delete";
  /** The comment, reply or memory to hide; the one that `thread` names when absent. */
  target?: string;
  /** The branch that it was done on, in the side layout, where the log does not tell. */
  branch?: string;
}

export const DELETE: EventType<DeleteEvent> = {
  fields: { ...FOLLOW_UP, target: optional(isId), branch: OPTIONAL_TEXT },
  told: {
    details: (event) => ({ target: targetOf(event) }),
    verb: "deleted a comment",
    action: (_, subject) => `deleted ${subject}`,
  },
};

/** A deletion is final: it also hides edits that it did not see. */
export function erased(comment: CommentEvent): Message<CommentEvent> {
  return { ...asWritten(comment), body: "", tags: [], suggestion: undefined, deleted: true };
}
