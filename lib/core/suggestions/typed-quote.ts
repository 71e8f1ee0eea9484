import type { Span } from "../../text/offsets.ts";
import { changedWords } from "./changed-words.ts";
import { applyEdit } from "./editable-text.ts";

// A quote is found whatever its line breaks, quotation marks and the like. A suggestion is typed the same way as its
// quote, and does not mean to change those.

/** The suggestion, with all that it takes over from the typed quote spelled as in the passage. */
export function spelledAs(passage: string, typed: string, suggestion: string): string {
  if (typed === passage) return suggestion;
  const [meant, spellings] = [changedWords(typed, suggestion), changedWords(typed, passage)];
  if (!meant || !spellings) return suggestion;
  const kept = spellings.filter(({ start, end }) => !meant.some((change) => change.start < end && start < change.end));
  return [...kept, ...meant].sort((a, b) => a.start - b.start || a.end - b.end).reduceRight(applyEdit, typed);
}

/** The span with the white space that was typed around its quote, as far as the text has that. */
export function withTypedSpace(text: string, { start, end }: Span, typed: string, space: RegExp): Span {
  const reach = (typedSpace: string[], from: number, step: number): number => {
    const lacking = typedSpace.findIndex((character, index) => {
      const found = text.charAt(from + index * step);
      return !space.test(found) || (found === "\n") !== (character === "\n");
    });
    return lacking < 0 ? typedSpace.length : lacking;
  };
  return {
    start: start - reach([...typed.slice(0, typed.length - typed.trimStart().length)].reverse(), start - 1, -1),
    end: end + reach([...typed.slice(typed.trimEnd().length)], end, 1),
  };
}
