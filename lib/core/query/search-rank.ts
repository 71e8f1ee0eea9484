import MiniSearch from "minisearch";
import { splitsSurrogatePair } from "../../anchor/describe/context.ts";
import { compareText } from "../../model/collections.ts";
import { type Span, toOrigin } from "../../text/offsets.ts";
import type { Entry } from "./search-entries.ts";
import { searchFormWithMap, type Term, tokenize } from "./search-terms.ts";

/** A match in the passage counts for less than one in what was written about it. */
const QUOTE_WEIGHT = 0.5;
const EXCERPT = { before: 40, length: 160 };

class PartialIndex extends MiniSearch {
  /** Entries that are left out still count towards how rare a word is. */
  countOthers(count: number): void {
    this._documentCount += count;
  }
}

/** The entries that hold every term, best first by BM25. */
export function rank(entries: readonly Entry[], terms: readonly Term[]): { entry: Entry; score: number }[] {
  // An index that serves one query is cheapest if it holds only the entries and tokens that the query touches.
  const holders = terms.map(
    (term) => new Set(entries.filter((entry) => holds(entry[1], term) || holds(entry[2], term))),
  );
  const touched = [...new Set(holders.flatMap((some) => [...some]))].sort((a, b) => compareText(a[0], b[0]));
  const tokens = [...new Set(terms.flatMap((term) => term.tokens))];
  const prefixes = new Set(terms.filter(({ isPrefix }) => isPrefix).map((term) => term.tokens.at(-1)));
  const index = new PartialIndex({
    fields: ["body", "quote"],
    tokenize,
    processTerm: (token) => (tokens.some((wanted) => token.startsWith(wanted)) ? token : undefined),
  });
  for (const [id, [, body, quote]] of touched.entries()) index.add({ id, body, quote });
  index.countOthers(entries.length - touched.length);

  const results = index.search(tokens.join(" "), {
    prefix: (token) => prefixes.has(token),
    boost: { quote: QUOTE_WEIGHT },
  });
  const scores = new Map<number, number>(results.map(({ id, score }) => [id, Number(score.toPrecision(4))]));
  return touched
    .flatMap((entry, id) => (holders.every((some) => some.has(entry)) ? [{ entry, score: scores.get(id) ?? 0 }] : []))
    .sort((a, b) => b.score - a.score);
}

function holds(plain: string, { tokens, pattern }: Term): boolean {
  return plain.includes(tokens[0] ?? "") && plain.search(pattern) >= 0;
}

/** One line of `text` around its first match, and where the matches are in that line. Undefined if there is none. */
export function excerptOf(text: string, terms: readonly Term[]): { excerpt: string; highlights: Span[] } | undefined {
  const line = text.replace(/\s+/g, " ").trim();
  const matches = findMatches(line, terms);
  const [first] = matches;
  if (!first) return undefined;
  const from = Math.min(first.start - EXCERPT.before, line.length - EXCERPT.length);
  const start = from <= 0 ? 0 : wordStart(line, from, first.start);
  const to = Math.max(start + EXCERPT.length, first.end);
  const end = wordStart(line, to, Math.min(to + EXCERPT.before, line.length));
  const lead = start > 0 ? "…" : "";
  const shift = lead.length - start;
  return {
    excerpt: `${lead}${line.slice(start, end).trimEnd()}${end < line.length ? "…" : ""}`,
    highlights: matches
      .filter((match) => match.end <= end)
      .map((match) => ({ start: match.start + shift, end: match.end + shift })),
  };
}

/** In order, and joined where they touch. */
function findMatches(text: string, terms: readonly Term[]): Span[] {
  const plain = searchFormWithMap(text);
  const spans = terms
    .flatMap(({ pattern }) => [...plain.text.matchAll(pattern)])
    .map(({ 0: match, index }) => toOrigin(plain, { start: index, end: index + match.length }))
    .sort((a, b) => a.start - b.start);
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else joined.push(span);
  }
  return joined;
}

/** Where the next word starts, or else `limit`. */
function wordStart(line: string, from: number, limit: number): number {
  const space = line.slice(from, limit).indexOf(" ");
  if (space >= 0) return from + space + 1;
  const cut = limit === line.length ? limit : from;
  return splitsSurrogatePair(line, cut) ? cut + 1 : cut;
}
