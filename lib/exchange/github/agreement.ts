import { quoteOf } from "../../model/anchor.ts";
import { Causality } from "../../model/causality.ts";
import { FORMAT_VERSION, type Origin, type ReceiptEvent, type ThreadEvent } from "../../model/events.ts";
import type { Message, Thread } from "../../model/thread.ts";
import { derivedId } from "../common/foreign-ids.ts";
import { linesOf } from "./anchor-note.ts";
import { type Block, digest, readNoteText, tidy, WHOLE_LINES, writeNoteText } from "./note-text.ts";
import { authorOf, type Discussion, type Pair, rootOf, SYSTEM } from "./pairing.ts";
import type { ReviewThread } from "./replies.ts";

/**
 * What the two sides last agreed on, of a text or a status. If GitHub now holds something else, it changed there; if
 * not, any difference was made here. No clock is asked, and GitHub has none for a resolution.
 */
interface Agreement {
  /** A text's digest, or a `Resolution`. Undefined if it is not known, or clones have recorded different ones. */
  value: string | undefined;
  /** The events that record it. A change on GitHub saw these, and nothing that was not yet sent. */
  records: string[];
}

/** By the id of each one's first comment. */
export type Reviews = ReadonlyMap<string, ReviewThread>;

type Resolution = "open" | "resolved";

export function textAgreement(thread: Thread, { key, id, marker, isTrusted }: Pair): Agreement {
  return agreement(thread, key, marker && isTrusted ? [marker.edit?.id ?? id, marker.digest] : undefined);
}

export function statusAgreement(thread: Thread, { first }: Discussion): Agreement {
  const stamp = first.marker?.status;
  const found = agreement(thread, statusKey(first), stamp && [stamp.id, resolutionOf(stamp)]);
  return found.records.length === 0 && !stamp ? { value: "open", records: [] } : found;
}

/** Pulled events and receipts hold the value in their origin; for an event that was pushed, the marker holds it. */
function agreement(thread: Thread, key: string, pushed: [id: string, value: string] | undefined): Agreement {
  const events = thread.events.filter((event) => event.type !== "opaque");
  const recordedIn = ({ id, origin }: ThreadEvent): string | undefined =>
    id === pushed?.[0] ? pushed[1] : origin?.version?.split(" ")[1];
  const records = events.filter(
    ({ id, origin }) => id === pushed?.[0] || (origin?.system === SYSTEM && origin.id === key),
  );
  const newest = new Causality(thread.events, thread.root?.event).newest(records.filter(recordedIn));
  const [value, ...others] = new Set(newest.map(recordedIn));
  // A clone that lacks the pushed event is behind, whatever else it has.
  const isBehind = pushed && !hasEvent(thread, pushed[0]);
  return { value: others.length > 0 || isBehind ? undefined : value, records: records.map(({ id }) => id) };
}

export function statusKey(first: Pair): string {
  return `${first.key}/status`;
}

export function originOf({ note }: Pair, key: string, value?: string): Origin {
  return { system: SYSTEM, id: key, url: note.html_url, version: [note.updated_at, value].filter(Boolean).join(" ") };
}

export function resolutionOf({ status }: Pick<Thread, "status">): Resolution {
  return status === "open" ? "open" : "resolved";
}

/** GitHub cannot resolve a general comment, so there the marker is all that there is. */
export function resolutionThere({ first }: Discussion, reviews: Reviews): Resolution | undefined {
  const review = reviewOf(first, reviews);
  if (first.note.kind === "review") return review && (review.isResolved ? "resolved" : "open");
  return first.marker && first.isTrusted ? resolutionOf(first.marker.status ?? { status: "open" }) : undefined;
}

export function reviewOf({ note }: Pair, reviews: Reviews): ReviewThread | undefined {
  return note.kind === "review" ? (reviews.get(rootOf(note)) ?? reviews.get(note.id)) : undefined;
}

export function hasEvent(thread: Thread | undefined, id: string): boolean {
  return thread?.events.some((event) => event.id === id) ?? false;
}

/** Undefined for one that is deleted, or not here. */
export function messageOf(thread: Thread, id: string): Message | undefined {
  const message = id === thread.id ? thread.root : thread.replies.find((reply) => reply.event.id === id);
  return message?.deleted ? undefined : message;
}

/** How a comment holds its suggestion, if it can have one. */
export function blockOf({ marker, note }: Pair, event: ThreadEvent): Block | undefined {
  if (marker) return marker.block;
  if (event.type !== "comment" || note.kind !== "review" || note.side === "LEFT") return undefined;
  const { anchor } = event;
  const isSameRange = (note.start_side ?? note.side) === note.side && linesOf(note).lines !== undefined;
  return isSameRange && anchor.in === "lines" && quoteOf(anchor) ? WHOLE_LINES : undefined;
}

export function saysTheSame(pair: Pair, message: Message): boolean {
  const block = blockOf(pair, message.event);
  const { body, suggestion = message.suggestion } = readNoteText(pair.text, block);
  return (
    digest(writeNoteText(message, block)) === digest(pair.text) ||
    (body === tidy(message.body) && suggestion === message.suggestion)
  );
}

/** An id that other clones arrive at too, and that the thread has not used: a change can be undone and made again. */
export function nextId(thread: Thread, ...parts: string[]): string {
  for (let round = 0; ; round++) {
    const id = derivedId(SYSTEM, ...parts, String(round));
    if (!hasEvent(thread, id)) return id;
  }
}

/** Records that GitHub has the message `target`, or with none the status, as it stands here. */
export function receipt(thread: Thread, pair: Pair, origin: Origin, target?: string): ReceiptEvent {
  const seen = [...thread.newest];
  const id = nextId(thread, "receipt", origin.id, origin.version ?? "", ...seen);
  const by = authorOf(pair.note.user);
  return { v: FORMAT_VERSION, id, type: "receipt", by, at: thread.updatedAt, thread: thread.id, target, origin, seen };
}
