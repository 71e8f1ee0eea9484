import type { Span } from "../../text/offsets.ts";
import { agreement, type WordIndex } from "../document/word-index.ts";
import { BLOCK_BREAK, LINE_BREAK, NO_BREAK, type Words } from "../document/words.ts";
import { type Alignment, gapCost, UNMATCHED } from "./align.ts";
import { extentOf } from "./extent.ts";
import type { Passage } from "./passage.ts";

/** Of some words of the passage: their weight, and how much of it was found, less the cost of insertions. */
export interface Tally {
  total: number;
  found: number;
}

/** The context on one side of the quote. */
export interface Side extends Tally {
  /** The part of it that was in the quote's own paragraph. */
  own: Tally;
  /** The number of words in that part. */
  ownCount: number;
  /** Its word next to the quote was found. */
  touches: boolean;
}

/** A place that may be the passage: the words of the document that the quote would have become, and the evidence. */
export interface Candidate extends Span {
  quote: Tally;
  before: Side;
  after: Side;
  /** The quote with the context that was in its own paragraph. */
  paragraph: Tally;
  /** Every word of the quote is there, and no other between them. */
  intact: boolean;
  /** Of its paragraph only words that are common in the document were found, such as a language's keywords. */
  isBoilerplate: boolean;
  /** These words were part of the context, and only look like the quote. */
  wasContext: boolean;
  /** All the evidence in one number. */
  score: number;
}

/** Paragraphs are moved and removed as wholes, so the neighbouring ones say less than the quote's own. */
const NEIGHBOUR_SHARE = 0.4;
/** A quote that is there to the letter beats a slightly different one with slightly better context. */
const INTACT_BONUS = 0.25;
/** The largest share of its weight that a match of lines loses if those lines hold other words too. */
const DILUTION = 0.5;
/** Taken off a quote that is not intact, so that it never counts as whole. */
const BLEMISH = 0.25;
/** No more words of a line than this are weighed. */
const LONGEST_LINE = 100;

export function likeness({ found, total }: Tally): number {
  return total === 0 ? 1 : found / total;
}

export function isWhole({ found, total }: Tally): boolean {
  return found === total;
}

export function sum(...tallies: Tally[]): Tally {
  return tallies.reduce((a, b) => ({ total: a.total + b.total, found: a.found + b.found }));
}

/** `undefined` where the alignment leaves no room for the quote. */
export function measure(passage: Passage, index: WordIndex, alignment: Alignment): Candidate | undefined {
  const document = index.words;
  const extent = extentOf(passage, document, alignment);
  if (!extent) return undefined;
  const { start, end } = extent;
  const quote = tally(passage.words, alignment, passage.quote.start, passage.quoteLength, 1, start - 1);
  const before = side(passage, document, alignment, -1, start);
  const after = side(passage, document, alignment, 1, end - 1);
  const fillsLines = document.breakBefore(start) !== NO_BREAK && document.breakBefore(end) !== NO_BREAK;
  const intact =
    quote.found === quote.total && end - start === passage.quoteLength && (passage.mode !== "lines" || fillsLines);
  if (!intact) quote.found = Math.max(0, Math.min(quote.found, quote.total - BLEMISH));
  if (!intact && passage.mode === "lines") {
    const extra =
      (before.touches ? 0 : restOfLine(document, start, -1)) + (after.touches ? 0 : restOfLine(document, end, 1));
    if (extra > 0) quote.found *= 1 - (DILUTION * extra) / (extra + quote.total);
  }
  const paragraph = sum(before.own, quote, after.own);
  const neighbours = before.found + quote.found + after.found - paragraph.found;
  const score = paragraph.found + NEIGHBOUR_SHARE * neighbours + (intact ? INTACT_BONUS * quote.total : 0);
  const ownStart = passage.quote.start - before.ownCount;
  const isBoilerplate = !alignment
    .subarray(ownStart, passage.quote.end + after.ownCount)
    .some((place, word) => place !== UNMATCHED && index.isRare(passage.words, ownStart + word));
  const candidate = { start, end, quote, before, after, paragraph, intact, isBoilerplate, score };
  return { ...candidate, wasContext: wasContext(passage, document, alignment, candidate) };
}

/** The weight from a gap between words to the end of its line. A long line is not read to its end. */
function restOfLine(document: Words, gap: number, step: 1 | -1): number {
  let at = gap;
  while (document.breakBefore(at) === NO_BREAK && Math.abs(at - gap) < LONGEST_LINE) at += step;
  return document.weightOf(Math.min(at, gap), Math.max(at, gap));
}

/** After a deletion the text that followed the quote, or came before it, stands in its place, and may resemble it. */
function wasContext(
  passage: Passage,
  document: Words,
  alignment: Alignment,
  candidate: Omit<Candidate, "wasContext">,
): boolean {
  const { start, end, intact } = candidate;
  const { words, before, after } = passage;
  const agrees = (from: number, to: number, length: number): boolean =>
    length > 0 && from >= 0 && agreement(words, { start: from, end: from + length }, document, to) === length;
  const size = end - start;
  const reach = (context: Span): number => Math.min(context.end - context.start, intact ? words.count : size);
  if (!isWhole(candidate.after) && agrees(after.start, start, reach(after))) return true;
  if (!isWhole(candidate.before) && agrees(before.end - reach(before), end - reach(before), reach(before))) return true;
  // Or it is a later part of the context, and runs on into the part that was matched.
  const next = alignment.indexOf(end, after.start);
  const previous = start > 0 ? alignment.lastIndexOf(start - 1) : -1;
  return (
    (next - size >= after.start && agrees(next - size, start, size)) ||
    (previous >= 0 && previous + size < before.end && agrees(previous + 1, start, size))
  );
}

/** `edge` is the candidate's outermost word on that side. */
function side(passage: Passage, document: Words, alignment: Alignment, step: 1 | -1, edge: number): Side {
  const first = step > 0 ? passage.after.start : passage.before.end - 1;
  const count = step > 0 ? passage.after.end - first : first + 1;
  const ownCount = wordsInOwnBlock(passage, document, alignment, first, count, step, edge);
  return {
    ...tally(passage.words, alignment, first, count, step, edge),
    own: tally(passage.words, alignment, first, ownCount, step, edge),
    ownCount,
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

/**
 * How many words of one side's context were in the quote's own paragraph. In a rendered quote a line feed may or may not
 * end a block, so the words that it was matched with decide.
 */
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
