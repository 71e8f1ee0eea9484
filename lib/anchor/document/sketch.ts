import type { DocumentText } from "./document-text.ts";

// Sketches are stored in the logs and compared with those that later releases make, so none of this may change.
const BINS = 32;
const RUN = 8;
const MULTIPLIER = 0x01000193;
export const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const EMPTY_BIN = ".";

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
  const letters = lettersOf(source);
  const least = new Int32Array(BINS).fill(-1);
  const hashes = runHashes(letters, Math.max(1, Math.min(RUN, letters.length)));
  for (let index = 0; index < hashes.length; index++) {
    const hash = hashes[index] ?? 0;
    const bin = hash >>> 27;
    const rank = hash & 0x7ffffff;
    if (rank < (least[bin] ?? 0) || least[bin] === -1) least[bin] = rank;
  }
  return Array.from(least, (rank) => (rank < 0 ? EMPTY_BIN : DIGITS[rank % DIGITS.length])).join("");
}

export function lettersOf(text: string): string {
  return text.normalize("NFC").replace(/[^0-9A-Za-z\u00c0-\u1fff\u3040-\uffff]+/g, "");
}

/** A hash of every run of `length` letters, in order. */
export function runHashes(letters: string, length: number): Int32Array {
  const hashes = new Int32Array(Math.max(0, letters.length - length + 1));
  let leaving = 1;
  for (let power = 0; power < length; power++) leaving = Math.imul(leaving, MULTIPLIER);
  for (let index = 0, rolling = 0; index < letters.length; index++) {
    rolling = (Math.imul(rolling, MULTIPLIER) + letters.charCodeAt(index)) | 0;
    if (index >= length) rolling = (rolling - Math.imul(letters.charCodeAt(index - length), leaving)) | 0;
    if (index >= length - 1) hashes[index - length + 1] = Math.imul(rolling ^ (rolling >>> 15), 0x85ebca6b);
  }
  return hashes;
}
