import { pairUp } from "../../text/compare.ts";
import type { Span } from "../../text/offsets.ts";
import { isElided, type Outline } from "../document/outline.ts";
import type { Units } from "../document/units.ts";
import type { Pairing } from "./pairing.ts";

/** The units between a passage's nearest neighbours that still stand: those that were there, and those that are. */
export interface Gap {
  old: Span;
  now: Span;
}

/** Neighbours that are more units apart than this, then or now, say nothing of what is between them. */
const WIDEST_GAP = 200;

/** Undefined if a neighbour is unknown, if other old text has come between them, or if they are the document's two ends. */
export function gapOf({ prints, first, last }: Outline, pairing: Pairing, units: Units): Gap | undefined {
  const [above, below] = [pairing.nearest(first, -1), pairing.nearest(last, 1)];
  if (!above || !below || areEnds(units, above[1], below[1])) return undefined;
  const old = { start: above[0] + 1, end: below[0] };
  const now = { start: above[1] + 1, end: below[1] };
  if (now.end < now.start || Math.max(sizeOf(old), sizeOf(now)) > WIDEST_GAP) return undefined;
  if (
    unitsIn(old).some((unit) => pairing.isContested(unit) || (isElided(prints[unit]) && (unit < first || unit > last)))
  )
    return undefined;
  const cameFromElsewhere = (unit: number): boolean => {
    const origin = pairing.origin(unit) ?? -1;
    return !pairing.isNew(unit) && (origin < first || origin > last);
  };
  while (now.start < now.end && cameFromElsewhere(now.start)) now.start++;
  while (now.start < now.end && cameFromElsewhere(now.end - 1)) now.end--;
  return unitsIn(now).some(cameFromElsewhere) ? undefined : { old, now };
}

/** Shrinks a gap to the nearest neighbours that were only edited, which takes the old text to recognise. */
export function narrow(gap: Gap, { first, last }: Outline, old: Units, now: Units): Gap {
  if (gap.old.start === first && gap.old.end === last + 1) return gap;
  const narrowed = { old: { ...gap.old }, now: { ...gap.now } };
  for (const [from, to] of editedIn(gap, old, now)) {
    if (from < first) [narrowed.old.start, narrowed.now.start] = [from + 1, to + 1];
    if (from > last && from < narrowed.old.end) [narrowed.old.end, narrowed.now.end] = [from, to];
  }
  return narrowed;
}

const edits = new WeakMap<Units, { key: string; now: Units; pairs: [number, number][] }>();

/** Which old unit of a gap was edited into which new one. The last answer is kept for the next passage in that gap. */
function editedIn(gap: Gap, old: Units, now: Units): [old: number, now: number][] {
  const [key, known] = [JSON.stringify(gap), edits.get(old)];
  if (known?.key === key && known.now === now) return known.pairs;
  const withText = (span: Span, units: Units): [number, string][] =>
    unitsIn(span).map((unit) => [unit, units.textOf(unit)]);
  const pairs = pairUp(withText(gap.old, old), withText(gap.now, now), ([, text]) => text).flatMap(
    ({ isSimilar, before: [from], after: [to] }): [number, number][] =>
      isSimilar && from && to ? [[from[0], to[0]]] : [],
  );
  edits.set(old, { key, now, pairs });
  return pairs;
}

/** The present unit that stands where a passage was, judging by the nearest neighbour that is left. */
export function unitInPlaceOf({ first, last }: Outline, pairing: Pairing, units: Units): number | undefined {
  const [above, below] = [pairing.nearest(first, -1), pairing.nearest(last, 1)];
  const end = units.prints.length - 1;
  if (areEnds(units, above?.[1] ?? 0, below?.[1] ?? end)) return undefined;
  if (above && below && above[1] < below[1] && below[1] - above[1] <= below[0] - above[0])
    return Math.min(above[1] + first - above[0], below[1]);
  const isAboveNearer = above && (!below || first - above[0] <= below[0] - last);
  return isAboveNearer ? above[1] + 1 : below?.[1];
}

function areEnds(units: Units, top: number, bottom: number): boolean {
  return top === 0 && bottom === units.prints.length - 1;
}

export function sizeOf({ start, end }: Span): number {
  return end - start;
}

export function unitsIn(span: Span): number[] {
  return Array.from({ length: sizeOf(span) }, (_, index) => span.start + index);
}
