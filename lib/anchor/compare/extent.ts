import type { Span } from "../../text/offsets.ts";
import { BLOCK_BREAK, LINE_BREAK, NO_BREAK, type Words } from "../document/words.ts";
import { type Alignment, UNMATCHED } from "./align.ts";
import type { Passage } from "./passage.ts";

/** Words that were replaced may have become this many more. Past that, the rest is new text beside the quote. */
const GROWTH = 4;

/** The words of the document that the quote became; `undefined` if nothing stands in its place. */
export function extentOf(passage: Passage, document: Words, alignment: Alignment): Span | undefined {
  const { quote } = passage;
  const first = nextMatched(alignment, quote.start, 1);
  const last = nextMatched(alignment, quote.end - 1, -1);
  if (first >= quote.end) return replacement(passage, alignment, last, first);
  return {
    start: edge(passage, document, alignment, first, first - quote.start, -1),
    end: edge(passage, document, alignment, last, quote.end - 1 - last, 1) + 1,
  };
}

/** The next word of the passage that was found, or an index just outside the alignment if there is none. */
function nextMatched(alignment: Alignment, from: number, step: number): number {
  let index = from;
  while (alignment[index] === UNMATCHED) index += step;
  return index;
}

/** No word of the quote is left: what stands between the two words of context that touched it. */
function replacement(passage: Passage, alignment: Alignment, before: number, after: number): Span | undefined {
  const { quote, quoteLength } = passage;
  if (before !== quote.start - 1 || after !== quote.end) return undefined;
  const start = (alignment[before] ?? -1) + 1;
  const end = alignment[after] ?? start + quoteLength;
  const fits = quoteLength === 0 ? end === start : end > start && end - start <= quoteLength + GROWTH;
  return fits ? { start, end } : undefined;
}

/** One end of the quote in the document. Its last word `found` on that side is extended over what replaced `lost` more. */
function edge(
  passage: Passage,
  document: Words,
  alignment: Alignment,
  found: number,
  lost: number,
  step: number,
): number {
  let place = alignment[found] ?? 0;
  if (lost === 0) return place;
  const context = nextMatched(alignment, found + step, step);
  const contextPlace = alignment[context];
  let count = lost;
  if (contextPlace !== undefined) {
    const share = lost / (Math.abs(context - found) - 1);
    count = Math.min(lost + GROWTH, Math.round((Math.abs(contextPlace - place) - 1) * share));
  }
  const outer = step > 0 ? 1 : 0;
  const limit = passage.mode === "lines" ? LINE_BREAK : BLOCK_BREAK;
  // A quote that reached the edge of its block still does, if that is near.
  if (contextPlace === undefined && passage.words.breakBefore(found + lost * step + outer) >= limit) {
    const reach = Array.from({ length: lost + GROWTH + 1 }, (_, words) => place + words * step + outer);
    count = Math.max(
      count,
      reach.findIndex((word) => document.breakBefore(word) >= limit),
    );
  }
  // Cross a line break only where the lost words had one, and the context beyond them was found.
  let breaks = 0;
  for (let index = 0; index < lost && contextPlace !== undefined && limit === LINE_BREAK; index++) {
    if (passage.words.breakBefore(found + index * step + outer) !== NO_BREAK) breaks++;
  }
  for (; count > 0 && place + step >= 0 && place + step < document.count; count--) {
    if (document.breakBefore(place + outer) >= limit && breaks-- <= 0) break;
    place += step;
  }
  return place;
}
