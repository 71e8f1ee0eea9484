import { straightenQuotes } from "../../text/normalize.ts";
import { firstIndex, type Span } from "../../text/offsets.ts";

/** What parts a word from the one before it. The start and the end of the text count as a block's. */
export const NO_BREAK = 0;
export const LINE_BREAK = 1;
export const BLOCK_BREAK = 2;

/** A long word is no rarer than one of this many letters, and must not outvote the words around it. */
const HEAVIEST_WORD = 8;
/** One Chinese or Japanese character says about as much as this many letters. */
const IDEOGRAPH_WEIGHT = 2;
/** Lengths are kept in bytes, so a longer run of letters is several words. */
const LONGEST_WORD = 200;

const SEMICOLON = 59;

const SPACE = 1;
const SIGN = 2;
const IDEOGRAPH = 3;
const MARK = 4;
const LOWER = 5;
const UPPER = 6;
const CASELESS = 7;
const KINDS: [RegExp, number][] = [
  [/\s/, SPACE],
  [/\p{M}/u, MARK],
  [/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]/u, IDEOGRAPH],
  [/\p{Ll}/u, LOWER],
  [/\p{Lu}/u, UPPER],
  [/[\p{L}\p{N}]/u, CASELESS],
];
const knownKinds = new Uint8Array(0x110000).fill(SIGN, 0, 128).fill(SPACE, 9, 14).fill(SPACE, 32, 33);
knownKinds.fill(CASELESS, 48, 58).fill(UPPER, 65, 91).fill(LOWER, 97, 123);
// Dashes, quotation marks, arrows, boxes and emoji are common, and compiling the patterns takes a millisecond.
knownKinds
  .fill(SIGN, 0x2010, 0x2028)
  .fill(SIGN, 0x2190, 0x2460)
  .fill(SIGN, 0x2500, 0x2776)
  .fill(SIGN, 0x1f300, 0x1fb00);

function kindOf(codePoint: number): number {
  knownKinds[codePoint] ||= KINDS.find(([pattern]) => pattern.test(String.fromCodePoint(codePoint)))?.[1] ?? SIGN;
  return knownKinds[codePoint] ?? SIGN;
}

/**
 * A text as the units that are compared: words, the parts of a camelCase name, single signs, and single characters
 * of scripts without spaces. White space is in none, so wrapping and indentation change nothing. Formatters add and
 * drop semicolons, so one is a silent part of the word before it.
 */
export class Words {
  count = 0;
  /** Equal for words that differ only in case, in the form of their accents or in the kind of quotation mark. */
  keys: Int32Array;
  readonly #starts: Int32Array;
  readonly #lengths: Uint8Array;
  readonly #weights: Uint8Array;
  readonly #breaks: Uint8Array;
  #lineFeeds = BLOCK_BREAK;

  /** A blank line starts a block, and so does each of `blocks`. */
  constructor(text: string, blocks: readonly Span[] = []) {
    // There are no more words than characters, and pages that are never written take no memory.
    const most = text.length;
    const [buffer, at] = allocate(most * 12);
    this.keys = new Int32Array(buffer, at, most);
    this.#starts = new Int32Array(buffer, at + most * 4, most);
    this.#lengths = new Uint8Array(buffer, at + most * 8, most);
    this.#weights = new Uint8Array(buffer, at + most * 9, most);
    this.#breaks = new Uint8Array(buffer, at + most * 10, most);
    for (let next = this.#readSimple(text, 0); next < most; ) next = this.#readSimple(text, this.#readAny(text, next));
    this.keys = this.keys.subarray(0, this.count);
    for (const block of blocks) this.#breaks[this.firstEndingAfter(block.start)] = BLOCK_BREAK;
  }

  /**
   * Reads on while the words are single ASCII signs, or ASCII letters that are small after the first, as most are.
   * This loop is kept apart and small because a process that is done still waits for V8 to finish optimizing it.
   */
  #readSimple(text: string, from: number): number {
    let start = from;
    while (start < text.length) {
      const first = text.charCodeAt(start);
      if (first > 127) break;
      const kind = knownKinds[first] ?? SIGN;
      if (kind === SPACE) {
        if (first === 10) this.#lineFeeds++;
        start++;
        continue;
      }
      let key = Math.imul(HASH_START ^ (first === 34 ? 39 : kind === UPPER ? first | 32 : first), HASH_FACTOR);
      let end = start + 1;
      let unit = end < text.length ? text.charCodeAt(end) : 0;
      while (unit >= 97 && unit <= 122 && kind >= LOWER && end - start < LONGEST_WORD) {
        key = Math.imul(key ^ unit, HASH_FACTOR);
        unit = ++end < text.length ? text.charCodeAt(end) : 0;
      }
      if (unit > 127 || (kind >= LOWER && (knownKinds[unit] ?? SIGN) > SIGN)) break;
      const next = unit === SEMICOLON ? end + 1 : end;
      this.#add(key, start, next, end - start);
      start = next;
    }
    return start;
  }

  /** Reads one word, or one space, of any kind. */
  #readAny(text: string, start: number): number {
    const first = text.codePointAt(start) ?? 0;
    const kind = kindOf(first);
    if (kind === SPACE) return start + 1;
    const end = endOfWord(text, start + (first > 0xffff ? 2 : 1), kind);
    const word = plainForm(text.slice(start, end));
    const next = text[end] === ";" ? end + 1 : end;
    this.#add(hash(word), start, next, kind === IDEOGRAPH ? IDEOGRAPH_WEIGHT : word.length);
    return next;
  }

  #add(key: number, start: number, end: number, weight: number): void {
    const index = this.count++;
    this.keys[index] = key;
    this.#starts[index] = start;
    this.#lengths[index] = end - start;
    this.#weights[index] = Math.min(weight, HEAVIEST_WORD);
    this.#breaks[index] = Math.min(this.#lineFeeds, BLOCK_BREAK);
    this.#lineFeeds = 0;
  }

  start(index: number): number {
    return this.#starts[index] ?? 0;
  }

  end(index: number): number {
    return this.start(index) + (this.#lengths[index] ?? 0);
  }

  /** How much it says that a word is found again: about its number of letters. */
  weight(index: number): number {
    return this.#weights[index] ?? 0;
  }

  weightOf(start: number, end: number): number {
    let sum = 0;
    for (let index = start; index < end; index++) sum += this.weight(index);
    return sum;
  }

  breakBefore(index: number): number {
    return index >= this.count ? BLOCK_BREAK : (this.#breaks[index] ?? BLOCK_BREAK);
  }

  firstEndingAfter(offset: number): number {
    return firstIndex(this.count, (index) => this.end(index) > offset);
  }

  /** The words that a span of the text touches. */
  within({ start, end }: Span): Span {
    const first = this.firstEndingAfter(start);
    const last = firstIndex(this.count, (index) => this.start(index) >= end);
    return { start: first, end: Math.max(first, last) };
  }
}

const POOL_SIZE = 256 * 1024;
let pool = new ArrayBuffer(0);
let poolUsed = 0;

/** A buffer and an offset in it. Making a buffer costs more than reading a short passage, so those share one. */
function allocate(bytes: number): [ArrayBuffer, number] {
  if (bytes > POOL_SIZE / 8) return [new ArrayBuffer(bytes), 0];
  if (poolUsed + bytes > pool.byteLength) [pool, poolUsed] = [new ArrayBuffer(POOL_SIZE), 0];
  poolUsed += bytes;
  return [pool, poolUsed - bytes];
}

function endOfWord(text: string, second: number, firstKind: number): number {
  let end = second;
  for (let previous = firstKind; end < text.length && end - second < LONGEST_WORD; ) {
    const codePoint = text.codePointAt(end) ?? 0;
    const kind = kindOf(codePoint);
    if (kind !== MARK) {
      if (previous < LOWER || kind < LOWER || (previous === LOWER && kind === UPPER)) break;
      previous = kind;
    }
    end += codePoint > 0xffff ? 2 : 1;
  }
  return end;
}

function plainForm(word: string): string {
  const plain = word.normalize("NFC").toLowerCase();
  return plain.length === 1 ? straightenQuotes(plain).replace('"', "'") : plain;
}

/** FNV-1a. */
const HASH_START = 0x811c9dc5 | 0;
const HASH_FACTOR = 0x01000193;

function hash(word: string): number {
  let key = HASH_START;
  for (let at = 0; at < word.length; at++) key = Math.imul(key ^ word.charCodeAt(at), HASH_FACTOR);
  return key;
}

/** Whether two texts differ only in white space, in the form of accents, or in curly for straight quotation marks. */
export function haveSameWords(one: string, other: string): boolean {
  if (one === other) return true;
  const [first, second] = [one, other].map((text) => straightenQuotes(text.normalize("NFC")).replace(/\s+/g, ""));
  if (first !== second) return false;
  return new Words(one.replaceAll(";", " ")).count === new Words(other.replaceAll(";", " ")).count;
}
