import type { Span } from "../../text/offsets.ts";
import type { Words } from "./words.ts";

/** Three words in a row are rare even in code, where every single word is common. */
export const PHRASE = 3;
/** A name is used a few times, and more often in a long text; a keyword stands in every function. */
const RARE = 5;
const RARE_PER_WORDS = 400;
const MOST_BUCKET_BITS = 20;
/** Words compared in one search for copies. It bounds the work in a document that repeats itself without end. */
const COMPARISON_BUDGET = 200_000;

/** Where each word and each phrase of a text stands, so that a search costs the same in a text of any length. */
export class WordIndex {
  readonly words: Words;
  readonly #tables = new Map<number, Table>();

  constructor(words: Words) {
    this.words = words;
  }

  /** In order, where the `length` words at `at` of `sought` may stand. A few of the places are false. */
  placesOf(sought: Words, at: number, length: number): Int32Array {
    const { offsets, places, shift } = this.#table(length);
    const bucket = bucketOf(sought.keys, at, length, shift);
    return places.subarray(offsets[bucket], offsets[bucket + 1]);
  }

  /** The number of `placesOf`. */
  frequency(sought: Words, at: number, length: number): number {
    const { offsets, shift } = this.#table(length);
    const bucket = bucketOf(sought.keys, at, length, shift);
    return (offsets[bucket + 1] ?? 0) - (offsets[bucket] ?? 0);
  }

  isRare(sought: Words, at: number): boolean {
    return this.frequency(sought, at, 1) <= RARE + this.words.count / RARE_PER_WORDS;
  }

  /** In order, where all of `span` of `sought` stands; `undefined` if there are too many places to look at. */
  copiesOf(sought: Words, span: Span): number[] | undefined {
    const size = span.end - span.start;
    if (size === 0) return [];
    const length = size < PHRASE ? 1 : PHRASE;
    let rarest = span.start;
    let fewest = Number.POSITIVE_INFINITY;
    for (let at = span.start; at + length <= span.end && fewest > 1; at++) {
      const frequency = this.frequency(sought, at, length);
      if (frequency < fewest) [rarest, fewest] = [at, frequency];
    }
    const copies: number[] = [];
    let budget = COMPARISON_BUDGET;
    for (const place of this.placesOf(sought, rarest, length)) {
      const start = place - (rarest - span.start);
      const agreed = agreement(sought, span, this.words, start);
      if (agreed === size) copies.push(start);
      budget -= agreed + 1;
      if (budget < 0) return undefined;
    }
    return copies;
  }

  #table(length: number): Table {
    const table = this.#tables.get(length) ?? buildTable(this.words.keys, length);
    this.#tables.set(length, table);
    return table;
  }
}

/** How many words from the start of `span` of `sought` stand in `words` from `start` on. */
export function agreement(sought: Words, span: Span, words: Words, start: number): number {
  if (start < 0) return 0;
  const most = Math.min(span.end - span.start, words.count - start);
  let count = 0;
  while (count < most && sought.keys[span.start + count] === words.keys[start + count]) count++;
  return count;
}

/** The places of bucket `b` are `places` from `offsets[b]` up to `offsets[b + 1]`. */
interface Table {
  offsets: Int32Array;
  places: Int32Array;
  shift: number;
}

function buildTable(keys: Int32Array, length: number): Table {
  const count = Math.max(0, keys.length - length + 1);
  const bits = Math.min(MOST_BUCKET_BITS, 33 - Math.clz32(count));
  const shift = 32 - bits;
  const offsets = new Int32Array(2 ** bits + 1);
  for (let at = 0; at < count; at++) {
    const bucket = bucketOf(keys, at, length, shift);
    offsets[bucket] = (offsets[bucket] ?? 0) + 1;
  }
  for (let bucket = 1; bucket < offsets.length; bucket++) {
    offsets[bucket] = (offsets[bucket] ?? 0) + (offsets[bucket - 1] ?? 0);
  }
  const places = new Int32Array(count);
  for (let at = count - 1; at >= 0; at--) {
    const bucket = bucketOf(keys, at, length, shift);
    const slot = (offsets[bucket] ?? 0) - 1;
    offsets[bucket] = slot;
    places[slot] = at;
  }
  return { offsets, places, shift };
}

function bucketOf(keys: Int32Array, at: number, length: number, shift: number): number {
  let mixed = 0;
  for (let index = at; index < at + length; index++) mixed = Math.imul(mixed + (keys[index] ?? 0), 0x9e3779b1);
  return mixed >>> shift;
}
