import { type Location, lineOf, quoteOf, type Selector } from "../../model/anchor.ts";
import type { Author, Kind, Origin, Status } from "../../model/events.ts";
import type { Link } from "../../model/thread.ts";

/** A thread's first comment, or a reply. Optional fields are left out when they do not apply. */
export interface Comment {
  id: string;
  /** Where the document is now, from the root, with `/`. */
  documentId: string;
  /** On a reply: the id of its thread. */
  parentId?: string;
  /** On a reply that answers another reply: that one's id. */
  inReplyTo?: string;
  author: Author;
  body: string;
  kind: Kind;
  tags: string[];
  /** The thread's status, on replies too. */
  status: Status;
  /** What was selected when the comment was written or last reanchored. Empty for a whole document, and for replies. */
  selectors: Selector[];
  /** Where that is now. Null for a whole document that still exists, and for replies. */
  location: Location | null;
  createdAt: string;
  /** On a first comment: the time of the thread's last event. On a reply: of its last edit. */
  updatedAt: string;
  /** On a first comment. */
  replyCount?: number;
  /** Why the body is empty: the comment was deleted, or has not arrived on this branch, but its replies remain. */
  placeholder?: "deleted" | "absent";
  /** When the body was last changed. */
  editedAt?: string;
  /** Who changed the body or the suggestion that shows, if that was not its author. */
  editedBy?: Author;
  /** On a first comment that is deleted: who did that, if it was not its author. */
  deletedBy?: Author;
  /** Other versions of the body, written without seeing the one that shows. The next edit clears them. */
  concurrentEdits?: ConcurrentEdit[];
  /** Who resolved or dismissed the thread. */
  closedBy?: Author;
  /** The text proposed in place of the selection. */
  suggestion?: string;
  /** On a comment about the removed side of a diff: the lines in that diff's base. */
  removed?: { commit: string; lines: [number, number] };
  links?: Link[];
  /** The branch that it was written on. */
  branch?: string;
  run?: string;
  origin?: Origin;
}

export interface ConcurrentEdit {
  id: string;
  author: Author;
  body: string;
  at: string;
}

/** A thread: its first comment, and the replies in the order that they were written. */
export interface Conversation {
  comment: Comment;
  replies: Comment[];
}

/** Whose words these are, wherever they are shown. */
export function creditOf({ author, editedBy }: Pick<Comment, "author" | "editedBy">): string {
  return editedBy ? `${author.name} (edited by ${editedBy.name})` : author.name;
}

/** The text that a comment is about: as it reads now, unless it is gone or the comment is on its removal. */
export function passageOf(comment: Comment): string | undefined {
  return (comment.removed ? undefined : comment.location?.text) ?? quoteOf(comment)?.exact;
}

/** The last line of a passage, or the one near which an orphan was. */
export function lastLineOf(location: Location | null | undefined): number | undefined {
  if (!location?.start) return lineOf(location);
  const { start, end } = location;
  // The end is exclusive.
  return end.column === 1 && end.line > start.line ? end.line - 1 : end.line;
}
