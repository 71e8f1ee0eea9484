import type { Conversation } from "../../core/results/comment.ts";
import { type Location, quoteOf } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import type { Rendering } from "../render/rendering.ts";
import type { AppState, OpenDocument } from "../state/app.ts";
import type { Subject } from "../state/drafts.ts";
import { messagesOf, passes } from "../state/filter.ts";
import { cardOf } from "../state/writing.ts";
import { spanAt } from "./target.ts";

/** Something in the margin: a thread, or a draft that has none. */
export interface Card {
  key: string;
  content: Conversation | Subject;
  /** Where its passage shows. For an orphan, one empty range where it used to be. */
  ranges: Range[];
  /** It is on whole rows, which are marked at their edge. */
  isOnRows: boolean;
  /** Comments on the whole document come first, and those with no place last. */
  place: "top" | "passage" | "end";
}

interface Whereabouts {
  location: Location | null;
  removed?: { commit: string; lines: [number, number] };
  /** What the removed lines said. */
  quote?: string;
}

/** In page order. The filter never hides the thread that is being read or written in. */
export function cardsFor(
  { threads, rendering }: OpenDocument,
  subjects: readonly Subject[],
  { filter, active, deleting }: Pick<AppState, "filter" | "active" | "deleting">,
): Card[] {
  const inUse = new Set([active, ...subjects.map(cardOf)]);
  const shown = threads
    .filter((thread) => inUse.has(thread.comment.id) || passes(thread, filter))
    .filter((thread) => messagesOf(thread).some(({ id, placeholder }) => !placeholder && !deleting.includes(id)));
  const alone = subjects.filter((subject) => !shown.some((thread) => holds(thread, subject)));
  const card = (key: string, content: Card["content"], whereabouts: Whereabouts): Card => {
    const { ranges = [], isOnRows = false } = rendering ? placeIn(rendering, content, whereabouts) : {};
    return {
      key,
      content,
      ranges,
      isOnRows,
      place: ranges.length > 0 ? "passage" : whereabouts.location ? "end" : "top",
    };
  };
  return [
    ...shown.map((thread) =>
      card(thread.comment.id, thread, { ...thread.comment, quote: quoteOf(thread.comment)?.exact }),
    ),
    ...alone.map((subject) => card(subject.key, subject, whereaboutsOf(subject))),
  ].sort(byPlace);
}

function holds(thread: Conversation, subject: Subject): boolean {
  if (subject.type === "edit")
    return messagesOf(thread).some(({ id, placeholder }) => id === subject.id && !placeholder);
  return subject.type === "reply" && subject.thread === thread.comment.id;
}

/** A draft that has lost its place goes to the top, where it will be noticed. */
function whereaboutsOf(subject: Subject): Whereabouts {
  if (subject.type !== "new" || subject.target.type === "document") return { location: null };
  const { target } = subject;
  if (target.type === "removed")
    return { location: null, removed: { commit: target.base, lines: target.lines }, quote: target.quote };
  return { location: target.location.start ? target.location : null };
}

type Place = Pick<Card, "ranges" | "isOnRows">;

/** A range costs the browser something at every change to the page until it is collected, so each is made once. */
const made = new WeakMap<object, { rendering: Rendering; place: Place }>();

function placeIn(rendering: Rendering, content: object, whereabouts: Whereabouts): Place {
  const known = made.get(content);
  if (known?.rendering === rendering) return known.place;
  const place = findPlace(rendering, whereabouts);
  made.set(content, { rendering, place });
  return place;
}

function findPlace(rendering: Rendering, whereabouts: Whereabouts): Place {
  const { old, isProse, unfold } = rendering;
  const { location } = whereabouts;
  const removed = old && removedSpan(old, whereabouts);
  const { text, map } = old && removed ? old : rendering;
  const near = location?.near && text.lineSpan(location.near.line, location.near.line).start;
  const span = removed ?? (near === undefined ? spanAt(text, location) : { start: near, end: near });
  if (!span) return { ranges: [], isOnRows: false };
  unfold?.(removed ? "old" : "now", span);
  const isWholeLines = (text.source[span.start - 1] ?? "\n") === "\n" && (text.source[span.end] ?? "\n") === "\n";
  return {
    ranges: map.rangesOf(span),
    isOnRows: !isProse && isWholeLines && (removed !== undefined || near === undefined),
  };
}

/** After a rebase the base is another commit, where the same lines may still be found. */
function removedSpan({ text, base }: NonNullable<Rendering["old"]>, { removed, quote }: Whereabouts): Span | undefined {
  if (removed && removed.commit === base) return text.lineSpan(...removed.lines);
  const start = removed && quote ? text.source.indexOf(quote) : -1;
  if (!quote || start < 0 || text.source.includes(quote, start + 1)) return undefined;
  return { start, end: start + quote.length };
}

const PLACES = ["top", "passage", "end"];

function byPlace(a: Card, b: Card): number {
  const [first, second] = [a.ranges[0], b.ranges[0]];
  return first && second
    ? first.compareBoundaryPoints(Range.START_TO_START, second)
    : PLACES.indexOf(a.place) - PLACES.indexOf(b.place);
}
