import { type Anchor, type Location, lineOf, type Selector } from "../../model/anchor.ts";
import { compareText, compareTimes } from "../../model/collections.ts";
import { type Author, copyAuthor, type ReplyEvent, targetOf } from "../../model/events.ts";
import type { Message, Thread } from "../../model/thread.ts";
import { noSuchComment, type View } from "../read/view.ts";
import { type PlacedThread, placeThread } from "../tracking/placing.ts";
import type { Comment, Conversation } from "./comment.ts";

const UNKNOWN_AUTHOR: Author = { id: "unknown", name: "Unknown" };

// Everything is copied field by field: a caller may change what it is given, and a log's extra fields stay in the log.

export function presentRoot({ thread, document, location }: PlacedThread): Comment {
  const { root, placement } = thread;
  const comment: Comment = {
    id: thread.id,
    documentId: document,
    author: copyAuthor(root?.event.by ?? UNKNOWN_AUTHOR),
    body: root?.body ?? "",
    kind: root?.event.kind ?? "comment",
    tags: root ? [...root.tags] : [],
    status: thread.status,
    selectors: placement?.anchor.selectors?.map(copySelector).filter((selector) => selector !== undefined) ?? [],
    location: location && copyLocation(location),
    createdAt: root?.event.at ?? thread.replies[0]?.event.at ?? thread.updatedAt,
    updatedAt: thread.updatedAt,
    replyCount: thread.replies.length,
  };
  if (!root || root.deleted) comment.placeholder = root ? "deleted" : "absent";
  const deleter = otherDeleter(thread);
  if (deleter) comment.deletedBy = copyAuthor(deleter);
  if (thread.closedBy) comment.closedBy = copyAuthor(thread.closedBy.by);
  if (thread.links.length > 0) comment.links = thread.links.map((link) => ({ ...link }));
  if (placement) addRemovedLines(comment, placement.anchor);
  return root ? withDetails(comment, root) : comment;
}

export function presentReply({ thread, document }: PlacedThread, reply: Message<ReplyEvent>): Comment {
  const { id, inReplyTo, by, at } = reply.event;
  const comment: Comment = {
    id,
    documentId: document,
    parentId: thread.id,
    author: copyAuthor(by),
    body: reply.body,
    kind: "comment",
    tags: [...reply.tags],
    status: thread.status,
    selectors: [],
    location: null,
    createdAt: at,
    updatedAt: reply.updatedAt,
  };
  if (inReplyTo !== undefined) comment.inReplyTo = inReplyTo;
  return withDetails(comment, reply);
}

export function presentThread(placed: PlacedThread): Conversation {
  return { comment: presentRoot(placed), replies: placed.thread.replies.map((reply) => presentReply(placed, reply)) };
}

/** The comment or reply `id` of a thread, as an operation that wrote it returns it. */
export async function presentMessage(view: View, thread: Thread, id: string): Promise<Comment> {
  const placed = await placeThread(view, thread);
  if (id === thread.id) return presentRoot(placed);
  const reply = thread.replies.findLast(({ event }) => event.id === id);
  if (!reply) throw noSuchComment(id, "It was deleted.");
  return presentReply(placed, reply);
}

/** What a thread is sorted by. */
export interface Rank {
  document: string;
  line: number;
  column: number;
  at: string;
  id: string;
}

const AFTER_EVERY_LINE = 2 ** 29;

/** By document; in each, comments on the whole of it, then passages and former passages from the top, then other orphans. */
export function rankOf({ thread, document, location }: PlacedThread): Rank {
  return {
    document,
    line: lineRank(location),
    column: location?.start?.column ?? (location?.near ? AFTER_EVERY_LINE : 0),
    at: thread.events[0]?.at ?? "",
    id: thread.id,
  };
}

function lineRank(location: Location | null): number {
  return location ? (lineOf(location) ?? AFTER_EVERY_LINE) : 0;
}

export function byRank(a: Rank, b: Rank): number {
  return (
    compareText(a.document, b.document) ||
    a.line - b.line ||
    a.column - b.column ||
    compareTimes(a.at, b.at) ||
    compareText(a.id, b.id)
  );
}

export function byDocumentOrder(a: PlacedThread, b: PlacedThread): number {
  // The first two decide most comparisons, without making a rank.
  return (
    compareText(a.document, b.document) || lineRank(a.location) - lineRank(b.location) || byRank(rankOf(a), rankOf(b))
  );
}

/** Who deleted a thread's first comment, unless its author did. */
export function otherDeleter({ id, root, events }: Thread): Author | undefined {
  if (!root?.deleted) return undefined;
  const deleters = events.flatMap((event) => (event.type === "delete" && targetOf(event) === id ? [event.by] : []));
  return deleters.some((by) => by.id === root.event.by.id) ? undefined : deleters[0];
}

/** Who last changed a message's text or suggestion, unless its author did. */
export function otherEditor({ event, edit, suggestionEdit }: Message): Author | undefined {
  return (edit ?? suggestionEdit) && [edit, suggestionEdit].find((one) => one && one.by.id !== event.by.id)?.by;
}

function withDetails(comment: Comment, message: Message): Comment {
  const { event, edit, concurrentEdits, suggestion } = message;
  if (edit) comment.editedAt = edit.at;
  const editor = otherEditor(message);
  if (editor) comment.editedBy = copyAuthor(editor);
  if (concurrentEdits.length > 0) {
    comment.concurrentEdits = concurrentEdits.map(({ id, by, body = "", at }) => ({
      id,
      author: copyAuthor(by),
      body,
      at,
    }));
  }
  if (suggestion !== undefined) comment.suggestion = suggestion;
  if (event.branch !== undefined) comment.branch = event.branch;
  if (event.run !== undefined) comment.run = event.run;
  if (event.origin) {
    const { system, id, url } = event.origin;
    comment.origin = url === undefined ? { system, id } : { system, id, url };
  }
  return comment;
}

function addRemovedLines(comment: Comment, { side, commit, lines }: Anchor): void {
  if (side === "old" && commit && lines) comment.removed = { commit, lines: [...lines] };
}

function copyLocation(location: Location): Location {
  if (location.near) return { state: "orphaned", near: { line: location.near.line } };
  if (!location.start) return { state: "orphaned" };
  const { state, start, end, text } = location;
  return {
    state,
    start: { line: start.line, column: start.column },
    end: { line: end.line, column: end.column },
    text,
  };
}

/** Another writer may have stored selectors of types that we know nothing of. */
function copySelector(selector: Selector): Selector | undefined {
  if (selector.type === "TextQuoteSelector")
    return { type: selector.type, exact: selector.exact, prefix: selector.prefix, suffix: selector.suffix };
  return selector.type === "TextPositionSelector"
    ? { type: selector.type, start: selector.start, end: selector.end }
    : undefined;
}
