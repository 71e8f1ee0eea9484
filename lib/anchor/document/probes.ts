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
  const [before = "", quote = "", after = ""] = [prefix, exact, suffix].map(lettersOf);
  const letters = before + quote + after;
  const probes = [before.length, before.length + quote.length - LETTERS].flatMap((at) => {
    const start = Math.max(0, Math.min(at, letters.length - LETTERS));
    return [...hashesOf(letters.slice(start, start + LETTERS))];
  });
  return [...new Set(probes)];
}

/** Tells whether a document has the letters of a probe. Seldom, it says yes by chance. */
export function proberFor({ source, isMarkdown }: DocumentText): (probe: number) => boolean {
  // A quote may be of the rendered text, which has no targets of links.
  const withoutTargets = isMarkdown ? source.replace(/\](?:\([^()\n]*\)|\[[^[\]\n]*\])/g, "") : source;
  const hashes = hashesOf(lettersOf(withoutTargets === source ? source : source + withoutTargets));
  // A Set takes ten times as long to fill.
  const table = new Int32Array(2 ** (33 - Math.clz32(hashes.length)));
  const slotOf = (hash: number): number => {
    let slot = hash & (table.length - 1);
    while (table[slot] !== 0 && table[slot] !== hash) slot = (slot + 1) & (table.length - 1);
    return slot;
  };
  for (const hash of hashes) table[slotOf(hash)] = hash;
  return (probe) => table[slotOf(probe)] !== 0;
}

function hashesOf(letters: string): Int32Array {
  return runHashes(letters, LETTERS).map((hash) => hash >>> 2);
}
