import type { Span } from "../../text/offsets.ts";
import type { Run } from "../compare/align.ts";
import { EDITED } from "../compare/credible.ts";
import type { Passage } from "../compare/passage.ts";
import { resemblance, sharedRuns } from "../compare/runs.ts";
import type { TextView } from "../document/text-view.ts";
import { agreement } from "../document/word-index.ts";
import { BLOCK_BREAK, NO_BREAK, Words } from "../document/words.ts";
import { sizeOf } from "./gap.ts";

// Weights are about letters. Shares go from 0 to 1.

/** The least weight of context that counts as found again: about three words, or two if it touched the quote. */
const STANDING = 14;
const STANDING_BESIDE = 8;
/** Among several new sentences or lines, one that shares this much with the quote is taken for its rewrite. */
const RESEMBLES = 0.3;
/** New text that is longer than `times` the old text plus `words` is an insertion, and not a rewrite. */
const GROWTH = { times: 5, words: 60 };

const STOPS = new Set(new Words(". ! ?").keys);
const WIDE_STOPS = new Set(new Words("。！？").keys);

/** The new text in `area`, where a passage was, and what to do if that replaced other lines or blocks as well. */
export interface Vacancy {
  /** In words of the present text. */
  area: Span;
  /** Whether it also replaced whole units before the passage's, and after them. */
  isShared: [before: boolean, after: boolean];
  /** In that case, the part of the area to take if no part resembles the passage. */
  otherwise?: Span | undefined;
  /** So much changed around it that its position alone is not enough. */
  needsWords?: boolean;
}

/** The words that took the place of a quote. Empty where it was only deleted; undefined if there is no telling. */
export function replacementOf(
  passage: Passage,
  view: TextView,
  { area, isShared, otherwise, needsWords }: Vacancy,
): Span | undefined {
  const { words: old, quote } = passage;
  const { words } = view.index;
  const startsPiece = passage.mode === "lines" ? startsLine : startsSentence;
  const known = withinArea(passage, words, area);
  const runs = sharedRuns(old, known, words, area, (run) => {
    const isAtEdge =
      (run.from === known.start && run.to === area.start) ||
      (run.from + run.length === known.end && run.to + run.length === area.end);
    const touches = run.from + run.length === quote.start || run.from === quote.end;
    return run.weight >= (touches ? (isAtEdge ? 0 : STANDING_BESIDE) : STANDING);
  });
  const left = runs.findLast(({ from }) => from < quote.start);
  const right = runs.find(({ from, length }) => from + length > quote.end);

  // Between the context that was found again: `was` in the old text, which includes the quote, and `is` in the new.
  const was = {
    start: left ? Math.min(left.from + left.length, quote.start) : known.start,
    end: right ? Math.max(right.from, quote.end) : known.end,
  };
  const is = { start: left ? carry(left, was.start) : area.start, end: right ? carry(right, was.end) : area.end };
  // The rest of a sentence or line that has been recognised belongs to it.
  if (left && !startsPiece(old, was.start) && startsPiece(old, quote.start)) {
    while (!startsPiece(old, was.start)) was.start++;
    while (is.start < is.end && !startsPiece(words, is.start)) is.start++;
  }
  if (right && !startsPiece(old, was.end) && startsPiece(old, quote.end)) {
    while (!startsPiece(old, was.end)) was.end--;
    while (is.start < is.end && !startsPiece(words, is.end)) is.end--;
  }
  const text = is.start < is.end ? view.text.slice(words.start(is.start), words.end(is.end - 1)) : "";
  if (text === "" || (hasLetters(passage.selector.exact) && !hasLetters(text)))
    return { start: is.start, end: is.start };

  const others = [
    { start: was.start, end: quote.start },
    { start: quote.end, end: was.end },
  ];
  const likeOthers = (span: Span): number => Math.max(...others.map((other) => resemblance(old, other, words, span)));
  const [hasLeft, hasRight] = [left && was.start === quote.start, right && was.end === quote.end];
  // A short run, such as a full stop, is found after any sentence and proves nothing.
  const vouches = (run: Run | false | undefined): boolean => !!run && run.weight >= STANDING_BESIDE;
  const isVouchedFor = !needsWords || vouches(hasLeft && left) || vouches(hasRight && right);
  const isCrowded = !isVouchedFor || (isShared[0] && !hasLeft) || (isShared[1] && !hasRight);
  const fits = (span: Span): boolean => sizeOf(span) <= GROWTH.times * sizeOf(was) + GROWTH.words;
  if (!isCrowded && sizeOf(was) === sizeOf(quote) && fits(is)) return is;

  const closest = closestPieces(passage, words, is, startsPiece);
  const likeness = resemblance(old, quote, words, closest);
  if (likeness >= (isVouchedFor ? RESEMBLES : EDITED) && likeness > likeOthers(closest)) return closest;
  if (!isVouchedFor) return undefined;
  const rest = isCrowded ? otherwise && intersection(is, otherwise) : is;
  return rest && sizeOf(rest) > 0 && fits(rest) && likeOthers(rest) < EDITED ? rest : undefined;
}

/** The passage's words without the context that stands just outside the area. */
function withinArea({ words: old, before, after }: Passage, words: Words, area: Span): Span {
  const stands = (span: Span, at: number): boolean => agreement(old, span, words, at) === sizeOf(span);
  let [start, end] = [before.end, after.start];
  while (start > 0 && !stands({ start: 0, end: start }, area.start - start)) start--;
  while (end < old.count && !stands({ start: end, end: old.count }, area.end)) end++;
  return { start, end };
}

/** The run of whole sentences or lines in `span` that is most like the quote. */
function closestPieces({ words: old, quote }: Passage, words: Words, span: Span, startsPiece: typeof startsLine): Span {
  const cuts = [span.start];
  for (let at = span.start + 1; at <= span.end; at++) if (at === span.end || startsPiece(words, at)) cuts.push(at);
  const likeness = (first: number, last: number): number =>
    resemblance(old, quote, words, { start: cuts[first] ?? 0, end: cuts[last + 1] ?? 0 });
  const scores = cuts.slice(1).map((_, piece) => likeness(piece, piece));
  let first = scores.indexOf(Math.max(...scores));
  let last = first;
  while (last + 1 < scores.length && likeness(first, last + 1) > likeness(first, last)) last++;
  while (first > 0 && likeness(first - 1, last) > likeness(first, last)) first--;
  return { start: cuts[first] ?? span.start, end: cuts[last + 1] ?? span.end };
}

function carry({ from, to }: Run, word: number): number {
  return word + to - from;
}

function intersection(one: Span, other: Span): Span {
  return { start: Math.max(one.start, other.start), end: Math.min(one.end, other.end) };
}

function hasLetters(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

function startsLine(words: Words, at: number): boolean {
  return words.breakBefore(at) !== NO_BREAK;
}

function startsSentence(words: Words, at: number): boolean {
  const previous = words.keys[at - 1] ?? 0;
  if (words.breakBefore(at) === BLOCK_BREAK || WIDE_STOPS.has(previous)) return true;
  return STOPS.has(previous) && words.start(at) > words.end(at - 1);
}
