import { firstIndex, type Span } from "../../text/offsets.ts";
import type { TextView } from "./text-view.ts";

// Prints are stored in the logs and compared with those that later releases make, so none of this may change.

/**
 * A unit in 30 bits: 23 of a hash of its text, 5 of its depth, whether a blank line or a heading sets it apart from the
 * unit before, and whether no other unit has its hash.
 */
export type Print = number;

export const keyOf = (print: Print): number => print >> 7;
export const depthOf = (print: Print): number => (print >> 2) & DEEPEST;
export const textAndDepthOf = (print: Print = 0): number => print >> 2;
export const isSetApart = (print: Print): boolean => (print & 2) !== 0;
export const isUnique = (print: Print): boolean => (print & 1) !== 0;

const DEEPEST = 31;
/** The start and the end of a text are units too, with the keys 0 and 1. */
const [START, END] = [0b11, 0b1000_0011];

/** A text as the pieces that are added, removed and moved whole: lines that are not blank, or blocks of Markdown. */
export class Units {
  readonly prints: Print[] = [START];
  readonly #text: string;
  readonly #starts: number[] = [0];
  readonly #ends: number[] = [0];
  /** By key: the only unit that has it, or -1. */
  readonly #only = new Map<number, number>([[keyOf(START), 0]]);

  constructor({ text, blocks }: TextView) {
    this.#text = text;
    if (!blocks) this.#addLines({ start: 0, end: text.length });
    for (const block of blocks ?? []) {
      if (block.type === "code") this.#addLines(block);
      else this.#add(block.start, block.end, 0, block.type === "heading");
    }
    for (const unit of this.#only.values()) if (unit > 0) this.prints[unit] = (this.prints[unit] ?? 0) | 1;
    this.#only.set(keyOf(END), this.prints.push(END) - 1);
    this.#starts.push(text.length);
    this.#ends.push(text.length);
  }

  /** The unit with a print's text, if there is just one. */
  only(print: Print): number | undefined {
    const unit = this.#only.get(keyOf(print));
    return unit === -1 ? undefined : unit;
  }

  /** The text of units `first` to `last`, without indentation at the start. */
  span(first: number, last = first): Span {
    return { start: this.#starts[first] ?? 0, end: this.#ends[last] ?? 0 };
  }

  textOf(unit: number): string {
    return this.#text.slice(this.#starts[unit], this.#ends[unit]);
  }

  /** The first and the last unit that a span of the text touches. Between two units, the last is before the first. */
  within({ start, end }: Span): [first: number, last: number] {
    const count = this.prints.length - 1;
    return [
      firstIndex(count, (unit) => (this.#ends[unit] ?? 0) > start),
      firstIndex(count, (unit) => unit > 0 && (this.#starts[unit] ?? 0) >= end) - 1,
    ];
  }

  /** Whether a unit ends a block of code, and so belongs with what is above it. */
  closes(unit: number): boolean {
    return /^(?:[)\]}]|<\/|\*\/|(?:end|fi|done|esac)\W*$)/.test(this.textOf(unit).slice(0, 8));
  }

  #addLines({ start, end }: Span): void {
    let isAfterBlank = false;
    for (let from = start; from < end; ) {
      const lineFeed = this.#text.indexOf("\n", from);
      const to = lineFeed < 0 ? end : Math.min(lineFeed, end);
      let columns = 0;
      for (; from < to && isSpace(this.#text.charCodeAt(from)); from++) columns += this.#text[from] === "\t" ? 2 : 1;
      if (from < to) this.#add(from, to, Math.min(columns >> 1, DEEPEST), isAfterBlank);
      isAfterBlank = from === to;
      from = to + 1;
    }
  }

  #add(start: number, end: number, depth: number, isApart: boolean): void {
    const key = hash(this.#text, start, end);
    this.#only.set(key, this.#only.has(key) ? -1 : this.prints.length);
    this.prints.push((key << 7) | (depth << 2) | (isApart ? 2 : 0));
    this.#starts.push(start);
    this.#ends.push(end);
  }
}

function isSpace(code: number): boolean {
  return code <= 32;
}

const [QUOTE, APOSTROPHE, COMMA, SEMICOLON] = [34, 39, 44, 59];

/** FNV-1a, without what formatters change: white space, semicolons, a last comma, the kind of quotation mark. */
function hash(text: string, start: number, end: number): number {
  let key = 0x811c9dc5;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (isSpace(code) || code === SEMICOLON || (code === COMMA && at === end - 1)) continue;
    key = Math.imul(key ^ (code === QUOTE ? APOSTROPHE : code), 0x01000193);
  }
  return Math.max(2, key >>> 9);
}

const known = new WeakMap<TextView, Units>();

export function unitsOf(view: TextView): Units {
  const units = known.get(view) ?? new Units(view);
  known.set(view, units);
  return units;
}

/** The first and the last unit that some words lie in. */
export function unitsAt(view: TextView, { start, end }: Span): [first: number, last: number] {
  const { words } = view.index;
  return unitsOf(view).within({ start: words.start(start), end: words.end(end - 1) });
}

/** The words of some units. */
export function wordsOf(view: TextView, { start, end }: Span): Span {
  const span = unitsOf(view).span(start, end - 1);
  return view.index.words.within(start < end ? span : { start: span.start, end: 0 });
}
