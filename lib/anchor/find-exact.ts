import type { TextQuoteSelector } from "../model/anchor.ts";
import type { DocumentText } from "./document-text.ts";
import { fold, occurrences } from "./fold.ts";
import type { Span } from "./offsets.ts";
import { sourceView, type TextView } from "./text-view.ts";

/** Characters of context that must agree: a few words, more than a repeat of the quote shares by chance. */
const ENOUGH_CONTEXT = 16;
/** A quote this long that occurs once is the same passage, wherever it has moved. */
const DISTINCTIVE_LENGTH = 48;

/** Where the quote's words stand in `view`, if their surroundings leave no doubt. */
export function findExactText(view: TextView, quote: TextQuoteSelector): Span | undefined {
  return choose(view, quote, spansOf(view, quote));
}

/** The same for whole lines of source, however they are now indented. */
export function findExactLines(document: DocumentText, quote: TextQuoteSelector): Span | undefined {
  const view = sourceView(document);
  const lineOf = (offset: number): number => document.positionAt(offset).line;
  const isBlank = (start: number, end: number): boolean => document.source.slice(start, end).trim() === "";
  const linesAround = (span: Span): Span => document.lineSpan(lineOf(span.start), lineOf(span.end));
  const candidates = spansOf(view, quote).filter((span) => {
    const lines = linesAround(span);
    return isBlank(lines.start, span.start) && isBlank(span.end, lines.end);
  });
  const found = choose(view, quote, quote.exact.trim() === "" ? blankLines(document) : candidates);
  if (!found) return undefined;

  // Blank lines at the ends of the selection match nothing, so take back those that are still there.
  const rows = quote.exact.split("\n");
  const firstWithText = Math.max(
    0,
    rows.findIndex((row) => row.trim() !== ""),
  );
  const lastWithText = Math.max(
    0,
    rows.findLastIndex((row) => row.trim() !== ""),
  );
  const widen = (line: number, step: number, count: number): number => {
    for (let left = count; left > 0 && line + step >= 1 && line + step <= document.lineCount; left--) {
      const { start, end } = document.lineSpan(line + step, line + step);
      if (!isBlank(start, end)) break;
      line += step;
    }
    return line;
  };
  return document.lineSpan(
    widen(lineOf(found.start), -1, firstWithText),
    widen(lineOf(found.end), 1, rows.length - 1 - lastWithText),
  );
}

function spansOf(view: TextView, quote: TextQuoteSelector): Span[] {
  const needle = fold(quote.exact).trim();
  return occurrences(view.folded, needle).map((start) => view.fromFolded({ start, end: start + needle.length }));
}

function blankLines(document: DocumentText): Span[] {
  const lines = Array.from({ length: document.lineCount }, (_, index) => document.lineSpan(index + 1, index + 1));
  return lines.filter(({ start, end }) => document.source.slice(start, end).trim() === "");
}

function choose(view: TextView, quote: TextQuoteSelector, candidates: Span[]): Span | undefined {
  const prefix = fold(quote.prefix).trim();
  const suffix = fold(quote.suffix).trim();
  let best: Span | undefined;
  let bestScore = -1;
  for (const candidate of candidates) {
    const { start, end } = view.toFolded(candidate);
    const score = agreementBefore(view.folded, start, prefix) + agreementAfter(view.folded, end, suffix);
    if (score >= bestScore) best = score > bestScore ? candidate : undefined;
    bestScore = Math.max(score, bestScore);
  }
  if (candidates.length === 1 && fold(quote.exact).trim().length >= DISTINCTIVE_LENGTH) return best;
  return bestScore >= Math.min(ENOUGH_CONTEXT, (prefix.length + suffix.length) / 2) ? best : undefined;
}

function agreementBefore(text: string, offset: number, prefix: string): number {
  const end = text[offset - 1] === " " ? offset - 1 : offset;
  let count = 0;
  while (count < prefix.length && text[end - 1 - count] === prefix[prefix.length - 1 - count]) count++;
  return count;
}

function agreementAfter(text: string, offset: number, suffix: string): number {
  const start = text[offset] === " " ? offset + 1 : offset;
  let count = 0;
  while (count < suffix.length && text[start + count] === suffix[count]) count++;
  return count;
}
