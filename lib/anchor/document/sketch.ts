import type { DocumentText } from "./document-text.ts";

// Sketches are stored in the logs and compared with those that later releases make, so none of this may change.
const BINS = 32;
const RUN = 8;
const MULTIPLIER = 0x01000193;
export const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const EMPTY_BIN = ".";
const NO_RANK = 1 << 27;
/** The ranges of code units that count as letters. */
const LETTERS = ["0-9", "A-Z", "a-z", "\u00c0-\u1fff", "\u3040-\uffff"];
const NOT_LETTERS = new RegExp(`[^${LETTERS.join("")}]+`, "g");
const IS_LETTER = new Uint8Array(0x10000);
for (const range of LETTERS) IS_LETTER.fill(1, range.charCodeAt(0), range.charCodeAt(2) + 1);

const sketches = new WeakMap<DocumentText, string>();

/**
 * 32 characters that similar texts mostly share: a MinHash of every run of eight letters. Spaces and punctuation do not
 * count, so re-wrapping and formatting leave it alone. It recognises a renamed document when its old text is not to be had.
 */
export function sketchOf(document: DocumentText): string {
  const sketch = sketches.get(document) ?? sketchText(document.source);
  sketches.set(document, sketch);
  return sketch;
}

/** About the share of their text that two documents have in common, from 0 to 1, give or take 0.1. */
export function likeness(a: string, b: string): number {
  let [shared, used] = [0, 0];
  for (let bin = 0; bin < BINS; bin++) {
    if (a[bin] === EMPTY_BIN && b[bin] === EMPTY_BIN) continue;
    used++;
    if (a[bin] === b[bin]) shared++;
  }
  return used === 0 ? 0 : shared / used;
}

function sketchText(source: string): string {
  const text = source.normalize("NFC");
  let hashes = runHashes(text, RUN);
  if (hashes.length === 0) hashes = runHashes(text, Math.max(1, lettersOf(text).length));
  const least = leastRanks(hashes);
  return Array.from(least, (rank) => (rank === NO_RANK ? EMPTY_BIN : DIGITS[rank % DIGITS.length])).join("");
}

/** The first five bits of a hash choose its bin, and the others are its rank there. */
function leastRanks(hashes: Int32Array): Int32Array {
  const least = new Int32Array(BINS).fill(NO_RANK);
  for (let index = 0; index < hashes.length; index++) {
    const hash = hashes[index] ?? 0;
    const bin = hash >>> 27;
    const rank = hash & (NO_RANK - 1);
    if (rank < (least[bin] ?? 0)) least[bin] = rank;
  }
  return least;
}

export function lettersOf(text: string): string {
  return text.normalize("NFC").replace(NOT_LETTERS, "");
}

/** Making an array for each text would take longer than hashing it. */
const shared = new Int32Array(128 * 1024);
const lastLetters = new Int32Array(32);

/** A hash of every run of `length` letters, up to 32, in a text with composed accents. The next call overwrites them. */
export function runHashes(text: string, length: number): Int32Array {
  const hashes = text.length > shared.length ? new Int32Array(text.length) : shared;
  let leaving = 1;
  for (let power = 1; power < length; power++) leaving = Math.imul(leaving, MULTIPLIER);
  let start = 1 - length;
  for (let index = 0, rolling = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (IS_LETTER[unit] === 0) continue;
    lastLetters[(start + length - 1) & 31] = unit;
    rolling = (Math.imul(rolling, MULTIPLIER) + unit) | 0;
    if (start >= 0) {
      hashes[start] = Math.imul(rolling ^ (rolling >>> 15), 0x85ebca6b);
      rolling = (rolling - Math.imul(lastLetters[start & 31] ?? 0, leaving)) | 0;
    }
    start++;
  }
  return hashes.subarray(0, Math.max(0, start));
}
