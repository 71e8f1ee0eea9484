import type { Conversation } from "../../core/results/comment.ts";
import type { Location } from "../../model/anchor.ts";
import { removedRows } from "../render/lines.ts";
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
  /** Where its passage shows. */
  ranges: Range[];
  /** Comments on the whole document come first, and those with no place last. */
  place: "top" | "passage" | "end";
}

interface Whereabouts {
  location: Location | null;
  removed?: { commit: string; lines: [number, number] };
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
    const ranges = rendering ? rangesOf(rendering, content, whereabouts) : [];
    return { key, content, ranges, place: ranges.length > 0 ? "passage" : whereabouts.location ? "end" : "top" };
  };
  return [
    ...shown.map((thread) => card(thread.comment.id, thread, thread.comment)),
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
  if (target.type === "removed") return { location: null, removed: { commit: target.base, lines: target.lines } };
  return { location: target.location.start ? target.location : null };
}

/** A range costs the browser something at every change to the page until it is collected, so each is made once. */
const made = new WeakMap<object, { rendering: Rendering; ranges: Range[] }>();

function rangesOf(rendering: Rendering, content: object, { location, removed }: Whereabouts): Range[] {
  const known = made.get(content);
  if (known?.rendering === rendering) return known.ranges;
  const rows = removed && removed.commit === rendering.base ? removedRows(rendering.element, removed.lines) : [];
  const span = spanAt(rendering.text, location);
  const ranges = rows.length > 0 || !span ? rows.map(rangeOfRow) : rendering.map.rangesOf(span);
  made.set(content, { rendering, ranges });
  return ranges;
}

function rangeOfRow(row: HTMLElement): Range {
  const range = new Range();
  range.selectNodeContents(row.lastChild ?? row);
  return range;
}

const PLACES = ["top", "passage", "end"];

function byPlace(a: Card, b: Card): number {
  const [first, second] = [a.ranges[0], b.ranges[0]];
  return first && second
    ? first.compareBoundaryPoints(Range.START_TO_START, second)
    : PLACES.indexOf(a.place) - PLACES.indexOf(b.place);
}
