import type { Span } from "../../text/offsets.ts";
import type { Words } from "../document/words.ts";
import { type Run, runsIn } from "./align.ts";

/** Pairs of words compared in all. Past that, only the heavier runs have been found. */
const COMPARISON_BUDGET = 2_000_000;

/** The runs that two stretches share and that `counts` accepts, in order: the heaviest, then those on each side of it. */
export function sharedRuns(one: Words, from: Span, other: Words, to: Span, counts: (run: Run) => boolean): Run[] {
  let budget = COMPARISON_BUDGET;
  const within = (left: Span, right: Span): Run[] => {
    budget -= (left.end - left.start) * (right.end - right.start);
    let best: Run | undefined;
    const area = { from: left.start, fromEnd: left.end, to: right.start, toEnd: right.end };
    for (const run of budget >= 0 ? runsIn(one, other, area) : [])
      if (run.weight > (best?.weight ?? 0) && counts(run)) best = run;
    if (!best) return [];
    return [
      ...within({ start: left.start, end: best.from }, { start: right.start, end: best.to }),
      best,
      ...within({ start: best.from + best.length, end: left.end }, { start: best.to + best.length, end: right.end }),
    ];
  };
  return within(from, to);
}

/** The weight of the words that two stretches share in any order, as a share of their mean weight. */
export function resemblance(one: Words, from: Span, other: Words, to: Span): number {
  const unused = new Map<number | undefined, number>();
  for (let at = from.start; at < from.end; at++) unused.set(one.keys[at], (unused.get(one.keys[at]) ?? 0) + 1);
  let shared = 0;
  for (let at = to.start; at < to.end; at++) {
    const count = unused.get(other.keys[at]) ?? 0;
    if (count > 0) shared += other.weight(at);
    unused.set(other.keys[at], count - 1);
  }
  return (2 * shared) / (one.weightOf(from.start, from.end) + other.weightOf(to.start, to.end) || 1);
}
