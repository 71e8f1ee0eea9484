import type { Anchor, TextQuoteSelector } from "../../model/anchor.ts";
import { normalize, occurrences } from "../../text/normalize.ts";
import type { Span } from "../../text/offsets.ts";
import type { TextView } from "../document/text-view.ts";

/** More copies than this are not told apart by a position from another tool. */
const MOST_COPIES = 1000;

/**
 * For a quote from another tool, which may begin in the middle of a word and have its context trimmed or missing:
 * the one place where it stands with all the context that it has, or of several the one at its stored position.
 */
export function findImported(view: TextView, anchor: Anchor, selector: TextQuoteSelector): Span | undefined {
  const { normalized } = view;
  const [prefix = "", exact = "", suffix = ""] = [selector.prefix, selector.exact, selector.suffix].map((text) =>
    normalize(text).trim(),
  );
  const starts = occurrences(normalized, exact, MOST_COPIES);
  const spans = starts
    .map((start) => ({ start, end: start + exact.length }))
    .filter(({ start }) => normalized.endsWith(prefix, normalized[start - 1] === " " ? start - 1 : start))
    .filter(({ end }) => normalized.startsWith(suffix, normalized[end] === " " ? end + 1 : end))
    .map((span) => view.fromNormalized(span));
  if (spans.length === 1 && starts.length < MOST_COPIES) return spans[0];
  const position = anchor.selectors?.find((other) => other.type === "TextPositionSelector");
  return spans.find(({ start }) => view.codePointsBefore(start) === position?.start);
}
