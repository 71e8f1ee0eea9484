import type { TextQuoteSelector } from "../../model/anchor.ts";
import type { DocumentText } from "./document-text.ts";
import { lettersOf, runHashes } from "./sketch.ts";

/** Four words or so: rare in any other text, and short enough to outlive an edit in the middle of a quote. */
const LETTERS = 20;

/**
 * Hashes of the first and the last letters of a quote, with context where it is short. A document that has neither is
 * not searched for it, which rules out nearly all without parsing them or reading the quote's log.
 */
export function probesOf({ prefix, exact, suffix }: TextQuoteSelector): number[] {
  const [before, quote] = [lettersOf(prefix), lettersOf(exact)];
  const hashes = runHashes(before + quote + lettersOf(suffix), LETTERS);
  if (hashes.length === 0) return [];
  const probeAt = (start: number): number => (hashes[Math.max(0, Math.min(start, hashes.length - 1))] ?? 0) >>> 2;
  const [first, last] = [probeAt(before.length), probeAt(before.length + quote.length - LETTERS)];
  return first === last ? [first] : [first, last];
}

/** Tells whether a document has the letters of a probe. Seldom, it says yes by chance. */
export function proberFor({ source, isMarkdown }: DocumentText): (probe: number) => boolean {
  // A quote may be of the rendered text, which has no targets of links.
  const withoutTargets = isMarkdown ? source.replace(/\](?:\([^()\n]*\)|\[[^[\]\n]*\])/g, "") : source;
  const hashes = runHashes((withoutTargets === source ? source : source + withoutTargets).normalize("NFC"), LETTERS);
  // A Set takes ten times as long to fill.
  const table = new Int32Array(2 ** (33 - Math.clz32(hashes.length)));
  const mask = table.length - 1;
  for (let index = 0; index < hashes.length; index++) {
    const hash = (hashes[index] ?? 0) >>> 2;
    let slot = hash & mask;
    while (table[slot] !== 0 && table[slot] !== hash) slot = (slot + 1) & mask;
    table[slot] = hash;
  }
  return (probe) => {
    let slot = probe & mask;
    while (table[slot] !== 0 && table[slot] !== probe) slot = (slot + 1) & mask;
    return table[slot] !== 0;
  };
}
