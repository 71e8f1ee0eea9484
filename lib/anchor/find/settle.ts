import type { Anchor } from "../../model/anchor.ts";
import { overlaps, type Span } from "../../text/offsets.ts";
import { findCandidates } from "../compare/candidates.ts";
import { isCredible, isCredibleInPlace, STRONG_EVIDENCE } from "../compare/credible.ts";
import { Passage } from "../compare/passage.ts";
import type { TextView } from "../document/text-view.ts";
import { isSetApart, type Units, unitsOf, wordsOf } from "../document/units.ts";
import { type Gap, gapOf, narrow, sizeOf, unitInPlaceOf, unitsIn } from "./gap.ts";
import { follow, isOtherText, type OldVersion, type Past, pastOf, wasElsewhere } from "./past.ts";
import { replacementOf, type Vacancy } from "./replacement.ts";
import { clearWinner } from "./search.ts";

/** A search that gave no sure answer. `place` is its best guess, in words of `view`. */
export interface Doubt {
  anchor: Anchor;
  passage: Passage;
  view: TextView;
  place: Span | undefined;
}

/** In words of the present text. */
export interface Verdict {
  place?: Span | undefined;
  /** What speaks for that place. */
  by?: "neighbours and words" | "neighbours" | "words";
  /** Where a passage that is gone used to be. */
  near?: number | undefined;
}

/** Where no more lines or blocks than this were replaced together, position alone says what became of each. */
const FEW_UNITS = 3;
/** A prefix or suffix of at least this weight can be recognised without the quote. */
const STANDS_ALONE = 12;

/** Settles a doubt by what became of the lines or blocks around the passage. */
export function settle(doubt: Doubt, old: OldVersion | undefined): Verdict {
  const { passage, view } = doubt;
  const past = pastOf(doubt.anchor, view, old);
  if (!past) return doubt.place ? { place: doubt.place, by: "words" } : betweenContext(doubt);
  const followed = follow(passage, view, past);
  if (followed) return { place: followed, by: "neighbours and words" };

  const units = unitsOf(view);
  const wide = passage.quoteLength > 0 ? gapOf(past, past.pairing, units) : undefined;
  const isRuledOut = (span: Span): boolean =>
    isOtherText(view, past, span) || (!wide && !past.text && mayBeSibling(doubt, span));
  const place = doubt.place && !isRuledOut(doubt.place) ? doubt.place : undefined;
  if (place && wide && overlaps(place, wordsOf(view, wide.now))) return { place, by: "neighbours and words" };
  if (place && (!wide || hasMoved(doubt, place))) return { place, by: "words" };
  const inGap = wide && searchGap(doubt, past, wide);
  if (inGap?.place) return inGap;
  // Nothing took its place between its neighbours, so it may have moved. If it had copies, this is just one of them.
  if (place && !doubt.anchor.rivals?.copies) return { place, by: "words" };
  const kept = keptAmidEdits(doubt, past, wide);
  if (kept) return { place: kept, by: "neighbours and words" };
  if (inGap) return inGap;
  const unit = unitInPlaceOf(past, past.pairing, units);
  return { near: unit === undefined ? undefined : wordsOf(view, { start: unit, end: unit }).start };
}

/** Finds a quote that has no copies when the words around it were replaced one for one, as when typos are corrected. */
function keptAmidEdits({ anchor, passage, view }: Doubt, { text }: Past, gap: Gap | undefined): Span | undefined {
  const [start, second] = passage.copiesIn(view.index) ?? [];
  if (!text || anchor.rivals?.copies || start === undefined || second !== undefined) return undefined;
  // Without neighbours, the whole document must have kept its count of words.
  const all = (whole: TextView): Span => whole.index.words.within({ start: 0, end: whole.text.length });
  const [old, now] = gap ? [wordsOf(text.view, gap.old), wordsOf(view, gap.now)] : [all(text.view), all(view)];
  const wordsBefore = text.view.index.words.within(text.span).start - old.start;
  return sizeOf(old) === sizeOf(now) && start - now.start === wordsBefore ? passage.at(start) : undefined;
}

/**
 * Code often has similar blocks in a row, and when one is deleted the next has the same surroundings. So without the old
 * text or the neighbours, a line that had look-alikes is accepted only if it is unchanged and had no copy.
 */
function mayBeSibling({ anchor, passage, view }: Doubt, place: Span): boolean {
  const { near, copies } = anchor.rivals ?? {};
  if (passage.mode !== "lines") return false;
  return copies !== undefined || (near !== undefined && !passage.standsAt(view.index, place.start));
}

/** A whole sentence that stands elsewhere has moved, whatever took its place. */
function hasMoved({ passage, view }: Doubt, place: Span): boolean {
  return passage.weight >= STRONG_EVIDENCE && passage.standsAt(view.index, place.start);
}

function searchGap({ passage, view }: Doubt, past: Past, wide: Gap): Verdict | undefined {
  const { first, last, text } = past;
  const units = unitsOf(view);
  const gap = text ? narrow(wide, past, unitsOf(text.view), units) : wide;
  const now = passage.mode === "rendered" ? beforeNewSection(units, past, gap) : gap.now;
  const area = wordsOf(view, now);
  if (sizeOf(area) === 0) return { near: area.start };

  const isShared: Vacancy["isShared"] = [gap.old.start < first, gap.old.end > last + 1];
  const inPlace = { start: now.start + first - gap.old.start, end: now.end - (gap.old.end - last - 1) };
  const isFew = Math.max(sizeOf(gap.old), sizeOf(now)) <= FEW_UNITS;
  const isOneForOne = sizeOf(gap.old) === sizeOf(now) && isFew;
  const otherwise = isOneForOne ? wordsOf(view, inPlace) : isFew && text && passage.mode === "lines" ? area : undefined;
  const wider = text ? withOldContext(passage, text, gap.old) : passage;
  // For code, position is enough. A paragraph among edited ones may have been replaced by one on another subject.
  const needsWords =
    passage.mode === "rendered" && sizeOf(gap.old) < sizeOf(wide.old) && sizeOf(wide.old) !== sizeOf(wide.now);
  const place = replacementOf(wider, view, { area, isShared, otherwise, needsWords });
  if (!place || sizeOf(place) === 0) return place && { near: place.start };
  // Where enough of the quote is left, its own words tell best where it begins and ends.
  const edited = findCandidates(passage, view.index, { area: place }).filter(
    (candidate) =>
      candidate.start >= place.start &&
      candidate.end <= place.end &&
      (isCredible(passage, candidate, true) || isCredibleInPlace(candidate)),
  );
  const winner = clearWinner(edited);
  if (winner) return { place: winner, by: "neighbours and words" };
  return wasElsewhere(view, past, place) ? { near: place.start } : { place, by: "neighbours" };
}

/** Ends the gap at its first new heading, since what follows that is no rewrite of a paragraph. */
function beforeNewSection(units: Units, { prints }: Past, { old, now }: Gap): Span {
  if (prints.slice(old.start, old.end).some(isSetApart)) return now;
  return { start: now.start, end: unitsIn(now).find((unit) => isSetApart(units.prints[unit] ?? 0)) ?? now.end };
}

function withOldContext({ mode }: Passage, { view, span }: NonNullable<Past["text"]>, units: Span): Passage {
  const { start, end } = unitsOf(view).span(units.start, units.end - 1);
  const [prefix, suffix] = [view.text.slice(start, span.start), view.text.slice(span.end, end)];
  return new Passage({ type: "TextQuoteSelector", exact: view.text.slice(span.start, span.end), prefix, suffix }, mode);
}

/** For an anchor without an outline: what is between its prefix and its suffix, if each stands in one place. */
function betweenContext({ passage, view }: Doubt): Verdict {
  const { words, before, after } = passage;
  const [above, below] = [before, after].map((side) => {
    const copies = words.weightOf(side.start, side.end) >= STANDS_ALONE ? view.index.copiesOf(words, side) : undefined;
    return copies?.length === 1 ? copies[0] : undefined;
  });
  const [start, end] = [above === undefined ? undefined : above + sizeOf(before), below];
  if (start !== undefined && end !== undefined && start <= end && passage.quoteLength > 0) {
    const place = replacementOf(passage, view, { area: { start, end }, isShared: [false, false] });
    if (place && sizeOf(place) > 0) return { place, by: "neighbours" };
  }
  return { near: start ?? end };
}
