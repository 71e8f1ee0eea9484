// The word diff for editing. It keeps every word that it can, because a word that stays keeps its markup, and `_` is a
// sign to it. `compareWords` is the one for showing: it joins neighbouring changes, which reads better.
import { diffArrays } from "diff";
import type { Edit } from "./editable-text.ts";

/** An edit of an old text, which also knows where its own text stands in the new one. */
export interface Change extends Edit {
  at: number;
}

type IsSame = (was: string, now: string) => boolean;

/** So many tokens that are added, removed or kept. */
interface Run {
  added: boolean;
  removed: boolean;
  count: number;
}

/** Scripts that put no space between words are compared a character at a time. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const TOKEN = new RegExp(String.raw`\s+|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+|.\p{M}*`, "gu");
/** The comparison's time grows with the square of this. */
const MAX_CHANGED_TOKENS = 4000;

/**
 * What makes `before` into `after`, by whole words and signs, in order. Undefined if too much differs to tell.
 * Each of `phrases` that stands once in both stays or moves as a whole.
 */
export function changedWords(
  before: string,
  after: string,
  isSame: IsSame = (was, now) => was === now,
  phrases: readonly string[] = [],
): Change[] | undefined {
  const [old, fresh] = phrases
    .toSorted((a, b) => b.length - a.length)
    .reduce((texts, phrase) => withWhole(texts, phrase, isSame), [before, after].map(tokensOf));
  if (!old || !fresh) return undefined;
  // Left to itself, the comparison would pair a last full stop with one in a new address.
  let [head, tail] = [0, 0];
  const most = Math.min(old.length, fresh.length);
  while (head < most && isSame(old[head] ?? "", fresh[head] ?? "")) head++;
  while (head + tail < most && isSame(old.at(-1 - tail) ?? "", fresh.at(-1 - tail) ?? "")) tail++;
  const [removed, added] = [old.slice(head, old.length - tail), fresh.slice(head, fresh.length - tail)];
  let [start, at] = [old.slice(0, head).join("").length, fresh.slice(0, head).join("").length];
  if (removed.length === 0 || added.length === 0) {
    const change = {
      start,
      end: start + removed.join("").length,
      text: after.slice(at, at + added.join("").length),
      at,
    };
    return removed.length + added.length > 0 ? [change] : [];
  }

  const runs = compareWordsFirst(removed, added, isSame);
  const changes: Change[] = [];
  for (const run of runs ?? []) {
    const end = start + (run.added ? 0 : removed.splice(0, run.count).join("").length);
    const text = run.removed ? "" : after.slice(at, at + added.splice(0, run.count).join("").length);
    if (run.added || run.removed) {
      const last = changes.at(-1)?.end === start ? changes.pop() : undefined;
      changes.push({ start: last?.start ?? start, end, text: (last?.text ?? "") + text, at: last?.at ?? at });
    }
    [start, at] = [end, at + text.length];
  }
  return runs && changes;
}

function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** The tokens of some texts, with a phrase as one token if each text has it once. It may be wrapped differently. */
function withWhole(texts: string[][], phrase: string, isSame: IsSame): string[][] {
  const own = tokensOf(phrase);
  const places = texts.map((tokens) =>
    [...tokens.keys()].filter((at) =>
      own.every((one, n) => one.length === tokens[at + n]?.length && isSame(one, tokens[at + n] ?? "")),
    ),
  );
  if (places.some(({ length }) => length !== 1)) return texts;
  return texts.map((tokens, index) => tokens.toSpliced(places[index]?.[0] ?? 0, own.length, phrase));
}

/** Pairs the words, and then what stands between them, so that no word is given up to keep a space or a sign. */
function compareWordsFirst(old: string[], fresh: string[], isSame: IsSame): Run[] | undefined {
  const wordsOf = (tokens: string[]): number[] =>
    tokens.flatMap((token, index) => (/[\p{L}\p{N}]/u.test(token) ? index : []));
  const [oldWords, freshWords] = [wordsOf(old), wordsOf(fresh)];
  const comparator = (was: number, now: number): boolean => old[was] === fresh[now];
  const pairing = diffArrays(oldWords, freshWords, { comparator, maxEditLength: MAX_CHANGED_TOKENS });
  if (!pairing) return undefined;
  const ends: [number, number][] = [];
  let [was, now] = [0, 0];
  for (const { added, removed, count } of pairing) {
    for (let step = 0; step < count; step++) {
      if (!added && !removed) ends.push([oldWords[was] ?? 0, freshWords[now] ?? 0]);
      [was, now] = [was + (added ? 0 : 1), now + (removed ? 0 : 1)];
    }
  }
  ends.push([old.length, fresh.length]);
  const runs: Run[] = [];
  for (const [index, [oldEnd, freshEnd]] of ends.entries()) {
    const [oldStart, freshStart] = ends[index - 1] ?? [-1, -1];
    const between = diffArrays(old.slice(oldStart + 1, oldEnd), fresh.slice(freshStart + 1, freshEnd), {
      comparator: isSame,
      maxEditLength: MAX_CHANGED_TOKENS,
    });
    if (!between) return undefined;
    if (index > 0) runs.push({ added: false, removed: false, count: 1 });
    runs.push(...between);
  }
  return runs;
}

/** One change from the start of `first` to the end of `last`. `after` is the new text. */
export function joinChanges(first: Change, last: Change, after: string): Change {
  return { ...first, end: last.end, text: after.slice(first.at, last.at + last.text.length) };
}
