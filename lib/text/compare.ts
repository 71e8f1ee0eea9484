import { diffArrays } from "diff";
import type { Span } from "./offsets.ts";

/** A stretch that two versions share, or one where they differ. */
export interface Run<Item> {
  isKept: boolean;
  before: Item[];
  after: Item[];
}

/** Past this many edits, two versions count as wholly different: the search for fewer is quadratic. */
const MOST_EDITS = 1500;
/** The share of their words that two lines or blocks must have in common for one to be an edit of the other. */
const SIMILAR = 0.45;
const MOST_PAIRS_TRIED = 20_000;

// Scripts that put no spaces between words are compared by characters.
const WORD = /\s+|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}_])+|.\p{M}*/gsu;

/** Words, runs of white space and single signs. Joined, they are the text. */
export function splitWords(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** Kept and changed runs in turn. A kept run that is all `isGlue` does not part two changes. */
export function compare<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
  isGlue: (item: Item) => boolean = () => false,
): Run<Item>[] {
  const changes = diffArrays(before.map(keyOf), after.map(keyOf), { maxEditLength: MOST_EDITS });
  if (!changes) return [{ isKept: false, before: [...before], after: [...after] }];
  const runs: Run<Item>[] = [];
  let [from, to] = [0, 0];
  for (const [index, { count, added, removed }] of changes.entries()) {
    const [old, now] = [added ? [] : before.slice(from, from + count), removed ? [] : after.slice(to, to + count)];
    from += old.length;
    to += now.length;
    const isBetween = index > 0 && index < changes.length - 1;
    const isKept = !added && !removed && !(isBetween && now.every(isGlue));
    const last = runs.at(-1);
    if (last && !last.isKept && !isKept) [last.before, last.after] = [last.before.concat(old), last.after.concat(now)];
    else runs.push({ isKept, before: old, after: now });
  }
  // The space after some deleted words is no part of the change, whichever of the spaces the search has kept.
  for (const [index, { isKept, before: old, after: now }] of runs.entries()) {
    const [next, one, other] = [runs[index + 1], old.at(-1), now.at(-1)];
    if (isKept || !next || one === undefined || other === undefined) continue;
    if (!isGlue(one) || keyOf(one) !== keyOf(other)) continue;
    next.before.unshift(...old.splice(-1));
    next.after.unshift(...now.splice(-1));
  }
  return runs;
}

export function compareWords(before: string, after: string, { ignoreSpace = false } = {}): Run<string>[] {
  const isSpace = (word: string): boolean => word.trim() === "";
  return compare(splitWords(before), splitWords(after), (word) => (ignoreSpace && isSpace(word) ? " " : word), isSpace);
}

/** Where the changed runs lie in one of the two texts, which begins at `start`. */
export function changedSpans(runs: readonly Run<string>[], side: "before" | "after", start = 0): Span[] {
  let end = start;
  return runs.flatMap((run) => {
    const { length } = run[side].join("");
    end += length;
    return run.isKept || length === 0 ? [] : [{ start: end - length, end }];
  });
}

/**
 * Says which removed item became which added one, keeping both in order. `isSimilar` is false for a stretch of items that
 * have no counterpart.
 */
export function pairUp<Item>(
  before: readonly Item[],
  after: readonly Item[],
  textOf: (item: Item) => string,
  mayPair: (old: Item, now: Item) => boolean = () => true,
): { isSimilar: boolean; before: Item[]; after: Item[] }[] {
  if (before.length === 0 || after.length === 0) return [{ isSimilar: false, before: [...before], after: [...after] }];
  const [oldWords, newWords] = [before.map(textOf).map(countWords), after.map(textOf).map(countWords)];
  const score = (old: number, now: number): number => {
    const [one, other] = [oldWords[old], newWords[now]];
    const share = one && other && mayPair(before[old] as Item, after[now] as Item) ? overlap(one, other) : 0;
    return share >= SIMILAR ? share : 0;
  };
  const pairs =
    before.length * after.length <= MOST_PAIRS_TRIED
      ? bestPairs(before.length, after.length, score)
      : before.flatMap((_, index): [number, number][] => (score(index, index) > 0 ? [[index, index]] : []));
  let [from, to] = [0, 0];
  return [...pairs, [before.length, after.length] as const]
    .flatMap(([old, now]) => {
      const between = { isSimilar: false, before: before.slice(from, old), after: after.slice(to, now) };
      [from, to] = [old + 1, now + 1];
      return [between, { isSimilar: true, before: before.slice(old, from), after: after.slice(now, to) }];
    })
    .filter((run) => run.before.length + run.after.length > 0);
}

/** The pairs, in order on both sides, whose scores add up to the most. */
function bestPairs(rows: number, columns: number, score: (row: number, column: number) => number): [number, number][] {
  const totals = new Float64Array((rows + 1) * (columns + 1));
  const total = (row: number, column: number): number => totals[row * (columns + 1) + column] ?? 0;
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      const paired = score(row, column) + total(row + 1, column + 1);
      totals[row * (columns + 1) + column] = Math.max(paired, total(row + 1, column), total(row, column + 1));
    }
  }
  const pairs: [number, number][] = [];
  for (let [row, column] = [0, 0]; total(row, column) > 0; ) {
    const own = score(row, column);
    if (own > 0 && total(row, column) === own + total(row + 1, column + 1)) pairs.push([row++, column++]);
    else if (total(row, column) === total(row + 1, column)) row++;
    else column++;
  }
  return pairs;
}

interface Words {
  /** How many characters each word takes up, all its uses together. */
  weights: Map<string, number>;
  total: number;
}

function countWords(text: string): Words {
  const words: Words = { weights: new Map(), total: 0 };
  for (const word of splitWords(text)) {
    if (word.trim() === "") continue;
    words.weights.set(word, (words.weights.get(word) ?? 0) + word.length);
    words.total += word.length;
  }
  return words;
}

/** From 0 to 1. The shorter text counts for more, so that a sentence is still itself with another added. */
function overlap(one: Words, other: Words): number {
  let shared = 0;
  for (const [word, weight] of one.weights) shared += Math.min(weight, other.weights.get(word) ?? 0);
  return (3 * shared) / (one.total + other.total + Math.min(one.total, other.total)) || 0;
}
