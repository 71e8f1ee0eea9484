import { firstIndex } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";

/** Characters in a run of equal lines from which it is the same text even out of order. `return null;` is not. */
const DISTINCTIVE_RUN = 24;
/** A run that reaches over a blank line and takes less than this of the next block has met a chance `}`. */
const STRAY_END = 12;
const NONE = -1;
/** Two runs claim the line, as when one of several identical rows was added or removed. */
const CONTESTED = -2;

/** First and last lines. Where lines were only removed, the first of `now` may be past its last. */
export interface Hunk {
  old: [number, number];
  now: [number, number];
}

/** The lines that have any text, without what formatters change: white space, semicolons, kinds of quotation mark. */
interface Rows {
  texts: string[];
  lines: number[];
}

/**
 * Which lines of an old version stand unchanged in the new one, moved or not. As in Heckel's diff, a line that
 * occurs once in each is the same line, and so are the equal lines next to it. It takes linear time.
 */
export class LineMap {
  readonly #old: Rows;
  readonly #now: Rows;
  readonly #forward: Int32Array;
  readonly #backward: Int32Array;

  constructor(old: DocumentText, now: DocumentText) {
    this.#old = rowsOf(old);
    this.#now = rowsOf(now);
    this.#forward = new Int32Array(this.#old.texts.length).fill(NONE);
    this.#backward = new Int32Array(this.#now.texts.length).fill(NONE);
    this.#pairRuns();
  }

  /** The present numbers of old lines that begin and end with text, if none of them changed. */
  follow(first: number, last: number): [number, number] | undefined {
    const [top, bottom] = [rowAt(this.#old, first), rowAt(this.#old, last)];
    const start = this.#partner(top);
    if (start === NONE || this.#old.lines[top] !== first || this.#old.lines[bottom] !== last) return undefined;
    for (let row = top; row <= bottom; row++) if (this.#partner(row) !== start + row - top) return undefined;
    return [this.#now.lines[start] ?? 0, this.#now.lines[start + bottom - top] ?? 0];
  }

  /** The old number of a present line that has text and did not change. */
  origin(line: number): number | undefined {
    const row = rowAt(this.#now, line);
    return this.#now.lines[row] === line ? this.#old.lines[this.#backward[row] ?? NONE] : undefined;
  }

  /** Whether any of the old lines is one of several identical ones that cannot be told apart. */
  isContested(first: number, last: number): boolean {
    for (let row = rowAt(this.#old, first); row < rowAt(this.#old, last + 1); row++) {
      if (this.#forward[row] !== NONE && this.#partner(row) === NONE) return true;
    }
    return false;
  }

  /** The lines between the unchanged ones on either side of some old lines, if those are still neighbours. */
  hunkOf(first: number, last: number): Hunk | undefined {
    let above = rowAt(this.#old, first) - 1;
    let below = rowAt(this.#old, last + 1);
    while (this.#forward[above] === NONE) above--;
    while (this.#forward[below] === NONE) below++;
    const top = above < 0 ? -1 : this.#partner(above);
    const bottom = below >= this.#forward.length ? this.#backward.length : this.#partner(below);
    if ((above >= 0 && top === NONE) || bottom <= top) return undefined;
    for (let row = top + 1; row < bottom; row++) {
      const origin = this.#backward[row] ?? NONE;
      if (origin !== NONE && (origin < above || origin > below)) return undefined;
    }
    return { old: linesBetween(this.#old, above, below), now: linesBetween(this.#now, top, bottom) };
  }

  #partner(row: number): number {
    const partner = this.#forward[row] ?? NONE;
    return this.#backward[partner] === row ? partner : NONE;
  }

  #pairRuns(): void {
    const [old, now] = [this.#old.texts, this.#now.texts];
    const [onceOld, onceNow] = [uniqueRows(old), uniqueRows(now)];
    this.#pairRun(0, 0, 0);
    this.#pairRun(old.length - 1, now.length - 1, 0);
    for (const [text, from] of onceOld) {
      const to = onceNow.get(text) ?? NONE;
      if (from !== NONE && to !== NONE && this.#forward[from] === NONE) this.#pairRun(from, to, DISTINCTIVE_RUN);
    }
  }

  #withoutStrayEnd(end: number, seed: number, inwards: 1 | -1): number {
    const outer = inwards > 0 ? 0 : 1;
    if (this.#startsBlock(end + outer)) return end;
    for (let row = end, size = 0; row !== seed; row += inwards) {
      size += this.#old.texts[row]?.length ?? 0;
      if (size >= STRAY_END) break;
      if (this.#startsBlock(row + inwards + outer)) return row + inwards;
    }
    return end;
  }

  #startsBlock(oldRow: number): boolean {
    const { lines } = this.#old;
    return (lines[oldRow - 1] ?? -1) + 1 !== lines[oldRow];
  }

  #pairRun(from: number, to: number, leastSize: number): void {
    const [old, now] = [this.#old.texts, this.#now.texts];
    const shift = to - from;
    const agrees = (row: number): boolean => old[row] !== undefined && old[row] === now[row + shift];
    if (!agrees(from)) return;
    let [first, last] = [from, from];
    while (agrees(first - 1)) first--;
    while (agrees(last + 1)) last++;
    first = this.#withoutStrayEnd(first, from, 1);
    last = this.#withoutStrayEnd(last, from, -1);
    let size = 0;
    for (let row = first; row <= last && size < leastSize; row++) size += old[row]?.length ?? 0;
    if (size < leastSize && !(this.#startsBlock(first) && this.#startsBlock(last + 1))) return;
    for (let row = first; row <= last; row++) {
      claim(this.#forward, row, row + shift);
      claim(this.#backward, row + shift, row);
    }
  }
}

function linesBetween({ lines }: Rows, above: number, below: number): [number, number] {
  return [(lines[above] ?? 0) + 1, (lines[below] ?? (lines.at(-1) ?? 0) + 1) - 1];
}

function claim(partners: Int32Array, row: number, partner: number): void {
  partners[row] = partners[row] === NONE || partners[row] === partner ? partner : CONTESTED;
}

function rowsOf({ source }: DocumentText): Rows {
  const rows: Rows = { texts: [], lines: [] };
  const texts = source
    .replace(/[^\S\n]+|;/g, "")
    .replace(/,$/gm, "")
    .replaceAll('"', "'")
    .normalize("NFC")
    .split("\n");
  for (const [index, text] of texts.entries()) {
    if (text === "") continue;
    rows.texts.push(text);
    rows.lines.push(index + 1);
  }
  return rows;
}

/** The first row on or after a line. */
function rowAt({ lines }: Rows, line: number): number {
  return firstIndex(lines.length, (row) => (lines[row] ?? 0) >= line);
}

function uniqueRows(texts: string[]): Map<string, number> {
  const rows = new Map<string, number>();
  for (const [row, text] of texts.entries()) rows.set(text, rows.has(text) ? NONE : row);
  return rows;
}
