import type { Comment, Conversation } from "../../core/results/comment.ts";

/** The threads with a comment or reply added, or put in the place of its earlier self. */
export function withComment(threads: readonly Conversation[], comment: Comment): Conversation[] {
  const own = threads.find((thread) => thread.comment.id === (comment.parentId ?? comment.id));
  if (!own) return comment.parentId ? [...threads] : [...threads, { comment, replies: [] }];
  const at = own.replies.findIndex(({ id }) => id === comment.id);
  // The server may know a newer text than the page does, so the thread stays where it is.
  const changed = comment.parentId
    ? { ...own, replies: at < 0 ? [...own.replies, comment] : own.replies.with(at, comment) }
    : { ...own, comment: { ...comment, location: own.comment.location } };
  return threads.with(threads.indexOf(own), changed);
}
