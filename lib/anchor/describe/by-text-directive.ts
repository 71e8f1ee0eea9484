import { invalidInput } from "../../model/errors.ts";
import { percentDecoded } from "../../text/decode.ts";
import { normalize, straightenQuotes } from "../../text/normalize.ts";
import { isWithin, type Span } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";
import { type Passage, viewsOf } from "./by-quote.ts";

const DIRECTIVE = /^(?:([^,]+)-,)?([^,]+)(?:,(?!-)([^,]+))?(?:,-([^,]+))?$/;
const IN_WORD = String.raw`[\p{L}\p{N}\p{M}]`;
/** Scripts without spaces have word boundaries that only a dictionary knows. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]`;
const EDGE = `(?:(?<!${IN_WORD})|(?!${IN_WORD})|(?<=${UNSPACED})|(?=${UNSPACED}))`;
/** A regular expression has a limit on its size, and browsers write a range for anything this long. */
const LONGEST_DIRECTIVE = 8000;

/** The places that a browser's `[prefix-,]start[,end][,-suffix]` may mean: whole words, in any case. */
export async function findByTextDirective(text: DocumentText, directive: string, within?: Span): Promise<Passage[]> {
  const terms = directive.length > LONGEST_DIRECTIVE ? undefined : DIRECTIVE.exec(directive);
  const [prefix, first, last, suffix] = [1, 2, 3, 4].map((group) => toPattern(terms?.[group] ?? ""));
  if (!first) {
    throw invalidInput(
      "the link's text= is malformed or too long",
      "Write text=[prefix-,]start[,end][,-suffix], with %2C for a comma.",
    );
  }
  const before = prefix ? `${EDGE}${prefix} ?` : EDGE;
  const after = suffix ? ` ?${suffix}${EDGE}` : EDGE;
  const starts = new RegExp(`(?=${before}(${first})${last ? EDGE : after})`, "dgiu");
  const ends = last ? new RegExp(`${EDGE}(${last})${after}`, "dgiu") : undefined;
  for (const { view, mode } of await viewsOf(text)) {
    const found: Passage[] = [];
    for (const match of view.straightened.matchAll(starts)) {
      const [start = 0, firstEnd = 0] = match.indices?.[1] ?? [];
      if (ends) ends.lastIndex = firstEnd;
      const end = ends ? ends.exec(view.straightened)?.indices?.[1]?.[1] : firstEnd;
      if (end === undefined) break;
      const span = view.toSource(view.fromNormalized({ start, end }));
      if (isWithin(span, within)) found.push({ ...span, mode });
    }
    if (found.length > 0) return found;
  }
  return [];
}

function toPattern(term: string): string {
  return straightenQuotes(normalize(percentDecoded(term)))
    .trim()
    .replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
