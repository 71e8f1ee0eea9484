import { type Alignment, gapCost, UNMATCHED } from "./align.ts";
import { extentOf } from "./extent.ts";
import type { Span } from "./offsets.ts";
import type { Passage } from "./passage.ts";
import { BLOCK_BREAK, LINE_BREAK, NO_BREAK, type Words } from "./words.ts";

/** Of some words of the passage: their weight, and how much of it was found, less the cost of insertions. */
export interface Tally {
  total: number;
  found: number;
}

/** The context on one side of the quote. */
export interface Side extends Tally {
  /** The part of it that was in the quote's own paragraph. */
  own: Tally;
  /** Its word next to the quote was found. */
  touches: boolean;
}

/** A place that may be the passage: the words of the document that the quote would have become, and the evidence. */
export interface Candidate extends Span {
  quote: Tally;
  before: Side;
  after: Side;
  /** Every word of the quote is there, and no other between them. */
  intact: boolean;
  /** All the evidence in one number. */
  score: number;
}

/** Paragraphs are moved and removed as wholes, so the neighbouring ones say less than the quote's own. */
const NEIGHBOUR_SHARE = 0.4;

export function likeness({ found, total }: Tally): number {
  return total === 0 ? 1 : found / total;
}

export function sum(...tallies: Tally[]): Tally {
  return tallies.reduce((a, b) => ({ total: a.total + b.total, found: a.found + b.found }));
}

/** `undefined` where the alignment leaves no room for the quote. */
export function measure(passage: Passage, document: Words, alignment: Alignment): Candidate | undefined {
  const extent = extentOf(passage, document, alignment);
  if (!extent) return undefined;
  const { start, end } = extent;
  const quote = tally(passage.words, alignment, passage.quote.start, passage.quoteLength, 1, start - 1);
  const before = side(passage, document, alignment, -1, start);
  const after = side(passage, document, alignment, 1, end - 1);
  const fillsLines = document.breakBefore(start) !== NO_BREAK && document.breakBefore(end) !== NO_BREAK;
  const intact =
    quote.found === quote.total && end - start === passage.quoteLength && (passage.mode !== "lines" || fillsLines);
  if (!intact) quote.found = Math.max(0, Math.min(quote.found, quote.total - 0.5));
  const own = before.own.found + after.own.found;
  const score = quote.found + own + NEIGHBOUR_SHARE * (before.found + after.found - own);
  return { start, end, quote, before, after, intact, score };
}

/** `edge` is the candidate's outermost word on that side. */
function side(passage: Passage, document: Words, alignment: Alignment, step: 1 | -1, edge: number): Side {
  const first = step > 0 ? passage.after.start : passage.before.end - 1;
  const count = step > 0 ? passage.after.end - first : first + 1;
  const ownCount = wordsInOwnBlock(passage, document, alignment, first, count, step, edge);
  return {
    ...tally(passage.words, alignment, first, count, step, edge),
    own: tally(passage.words, alignment, first, ownCount, step, edge),
    touches: count === 0 ? edge + step < 0 || edge + step >= document.count : alignment[first] === edge + step,
  };
}

/** Walks `count` words of the passage from `first`. `origin` is the word of the document just before the walk. */
function tally(words: Words, alignment: Alignment, first: number, count: number, step: number, origin: number): Tally {
  let total = 0;
  let found = 0;
  let skipped = 0;
  let previous = origin;
  for (let index = first, left = count; left > 0; index += step, left--) {
    const place = alignment[index] ?? UNMATCHED;
    total += words.weight(index);
    if (place === UNMATCHED) {
      skipped++;
      continue;
    }
    const inserted = (place - previous) * step - 1 - skipped;
    found += words.weight(index) - (inserted > 0 ? gapCost(0, inserted) : 0);
    [previous, skipped] = [place, 0];
  }
  return { total, found: Math.max(0, found) };
}

/** Rendered text has a line feed both within and between blocks; the document shows which one it was. */
function wordsInOwnBlock(
  { words, mode }: Passage,
  document: Words,
  alignment: Alignment,
  first: number,
  count: number,
  step: number,
  edge: number,
): number {
  const [inner, outer] = step > 0 ? [0, 1] : [1, 0];
  let previous = edge;
  for (let taken = 0; taken < count; taken++) {
    const index = first + taken * step;
    const place = alignment[index] ?? UNMATCHED;
    const parting = words.breakBefore(index + inner);
    if (parting === BLOCK_BREAK) return taken;
    if (parting === LINE_BREAK && mode === "rendered") {
      if (previous !== UNMATCHED && document.breakBefore(previous + outer) === BLOCK_BREAK) return taken;
      if (place !== UNMATCHED && document.breakBefore(place + inner) === BLOCK_BREAK) return taken;
    }
    previous = place;
  }
  return count;
}
