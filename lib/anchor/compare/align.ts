import type { Span } from "../../text/offsets.ts";
import { NO_BREAK, type Words } from "../document/words.ts";

/** `length` words that are the same: from `from` in the passage, and from `to` in the document. */
export interface Run {
  from: number;
  to: number;
  length: number;
  weight: number;
}

/** For each word of the passage, the word of the document that it became, or `UNMATCHED`. */
export type Alignment = Int32Array;
export const UNMATCHED = -1;

/** How many words past a run the next is sought: a sentence may have been removed, or a few added. */
const REACH = { passage: 32, document: 80 };
/** A long quote can lose or gain whole paragraphs, so where that fails it is sought this many times as far. */
const LONG_REACH = 8;
/** Lines are added and removed whole, so a run that fills its lines is worth a longer gap. */
const WHOLE_LINES = 2;
/** Pairs of words compared for one alignment, which bounds the work on the longest quote in the worst text. */
const COMPARISON_BUDGET = 2_000_000;

/**
 * What it costs, in the unit of weights, to step over words of the passage and of the document. Words replaced
 * one for one are cheap, and a long insertion is little less likely than a short one.
 */
export function gapCost(skippedInPassage: number, skippedInDocument: number): number {
  const replaced = Math.min(skippedInPassage, skippedInDocument);
  return 1.5 * Math.log2(1 + replaced) + 2.5 * Math.log2(1 + Math.abs(skippedInPassage - skippedInDocument));
}

/** The longest run through one pair of words. Empty if they differ. */
export function runThrough(passage: Words, document: Words, from: number, to: number): Run {
  const [sought, keys] = [passage.keys, document.keys];
  let back = 0;
  let length = 0;
  while (from + length < sought.length && sought[from + length] === keys[to + length]) length++;
  while (length > 0 && back < from && back < to && sought[from - back - 1] === keys[to - back - 1]) back++;
  return {
    from: from - back,
    to: to - back,
    length: back + length,
    weight: passage.weightOf(from - back, from + length),
  };
}

/** Grows an alignment from `seed` in both directions, for as long as a further run is worth the gap before it. */
export function alignFrom(passage: Words, document: Words, seed: Run, within?: Span): Alignment {
  return new Aligner(passage, document, within ?? { start: 0, end: document.count }).grow(seed);
}

/** The words still free on both sides, ends exclusive. */
interface Area {
  from: number;
  fromEnd: number;
  to: number;
  toEnd: number;
}

/** Every run in an area that cannot be made longer within it, in the order of the passage and then of the document. */
export function runsIn(passage: Words, document: Words, area: Area): Run[] {
  const runs: Run[] = [];
  // `indexOf` is quick from its first call, where a loop would be slow until V8 had compiled it.
  const [sought, keys] = [passage.keys, document.keys.subarray(0, Math.max(0, area.toEnd))];
  for (let from = area.from; from < area.fromEnd; from++) {
    const key = sought[from] ?? 0;
    for (let to = keys.indexOf(key, area.to); to >= 0; to = keys.indexOf(key, to + 1)) {
      if (from > area.from && to > area.to && sought[from - 1] === keys[to - 1]) continue;
      let length = 1;
      while (from + length < area.fromEnd && sought[from + length] === keys[to + length]) length++;
      runs.push({ from, to, length, weight: passage.weightOf(from, from + length) });
    }
  }
  return runs;
}

class Aligner {
  readonly #passage: Words;
  readonly #document: Words;
  readonly #within: Span;
  readonly #alignment: Alignment;
  #budget = COMPARISON_BUDGET;

  constructor(passage: Words, document: Words, within: Span) {
    this.#within = within;
    this.#passage = passage;
    this.#document = document;
    this.#alignment = new Int32Array(passage.count).fill(UNMATCHED);
  }

  grow(seed: Run): Alignment {
    this.#take(seed);
    for (const forward of [true, false]) {
      for (let run: Run | undefined = seed; run; ) {
        const next: Run | undefined = this.#next(run, forward, 1) ?? this.#next(run, forward, LONG_REACH);
        if (next) this.#take(next);
        if (next) this.#fill(forward ? run : next, forward ? next : run);
        run = next;
      }
    }
    return this.#alignment;
  }

  #next(run: Run, forward: boolean, reach: number): Run | undefined {
    const [from, to] = forward ? [run.from + run.length, run.to + run.length] : [run.from, run.to];
    const left = forward ? this.#passage.count - from : from;
    if (left === 0 || (reach > 1 && left < REACH.passage)) return undefined;
    const inPassage = Math.min(left, REACH.passage * reach);
    const inDocument = Math.min(forward ? this.#within.end - to : to - this.#within.start, REACH.document * reach);
    if (forward) {
      const area = { from, fromEnd: from + inPassage, to, toEnd: to + inDocument };
      return this.#best(area, (next) => costBetween(run, next));
    }
    const area = { from: from - inPassage, fromEnd: from, to: to - inDocument, toEnd: to };
    return this.#best(area, (next) => costBetween(next, run));
  }

  #fill(left: Run, right: Run): void {
    const area = { from: left.from + left.length, fromEnd: right.from, to: left.to + left.length, toEnd: right.to };
    const paid = costBetween(left, right);
    const run = this.#best(area, (middle) => costBetween(left, middle) + costBetween(middle, right) - paid);
    if (!run) return;
    this.#take(run);
    this.#fill(left, run);
    this.#fill(run, right);
  }

  #best(area: Area, costOf: (run: Run) => number): Run | undefined {
    this.#budget -= (area.fromEnd - area.from) * (area.toEnd - area.to);
    if (this.#budget < 0) return undefined;
    let best: Run | undefined;
    let bestGain = 0;
    for (const run of runsIn(this.#passage, this.#document, area)) {
      const { from, to, length, weight } = run;
      const fillsLines = this.#isAtBreak(from, to) && this.#isAtBreak(from + length, to + length);
      const worth = fillsLines ? weight * WHOLE_LINES : weight;
      const gain = worth > bestGain ? worth - costOf(run) : 0;
      if (gain > bestGain) [best, bestGain] = [run, gain];
    }
    return best;
  }

  #isAtBreak(from: number, to: number): boolean {
    return this.#passage.breakBefore(from) !== NO_BREAK && this.#document.breakBefore(to) !== NO_BREAK;
  }

  #take({ from, to, length }: Run): void {
    for (let index = 0; index < length; index++) this.#alignment[from + index] = to + index;
  }
}

function costBetween(left: Run, right: Run): number {
  return gapCost(right.from - left.from - left.length, right.to - left.to - left.length);
}
