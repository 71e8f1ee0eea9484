// Most edits leave most passages alone. Those are found by plain search, without parsing or indexing the document.
import { frontMatterOf } from "../../markdown/dialect.ts";
import { type Anchor, type Location, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import { occurrences } from "../../text/normalize.ts";
import type { Span } from "../../text/offsets.ts";
import { EDITED, SOME_EVIDENCE } from "../compare/credible.ts";
import type { DocumentText } from "../document/document-text.ts";
import { lettersOf } from "../document/sketch.ts";

/** Each search here reads the whole text. In a longer one, an index serves many comments better. */
const LONGEST_TEXT = 200_000;

/** A quote that reads the same in any kind of block. */
const PLAIN_QUOTE = /^\p{L}(?:[^*_`~[\]<>&\\|$#{\n]|\n\p{L})*$/u;
/** Tags, the targets of links, and the first lines of code blocks. */
const MARKUP = /<(?:[^<>"']|"[^<"]*"|'[^<']*')*>|\]\([^()\n]*\)|\]\[[^[\]\n]*\]|^```.*/gm;
/** What is left of a tag or a link's target that is still open, or of a link's definition. */
const OPEN_MARKUP = /<|\][(:[]/;
const FENCE = /```|~~~|:::/;
/** These hide text over many paragraphs. */
const HIDING = [
  ["<!--", "-->"],
  ["<script", "</script"],
  ["<style", "</style"],
] as const;
/** Context with more characters of markup than this is left to the parser. */
const MOST_MARKUP = 300;

/** A quote that stands more often than this is left to the index. */
const MOST_COPIES = 20;

/** The place of a quote that stands in the source to the letter, if its context leaves no doubt that it is the same. */
export function locateUntouched(document: DocumentText, anchor: Anchor): Location | undefined {
  const [{ source }, quote] = [document, quoteOf(anchor)];
  if (!quote?.exact.trim() || !anchor.blob || source.length > LONGEST_TEXT || hadCloseRival(anchor)) return undefined;
  const { exact } = quote;
  if (anchor.in === undefined || (anchor.in !== "lines" && exact !== exact.trim())) return undefined;
  const isRendered = anchor.in === "rendered" && document.isMarkdown;
  if (isRendered && !PLAIN_QUOTE.test(exact)) return undefined;

  const copies = occurrences(source, exact, MOST_COPIES + 1).map((start) => ({ start, end: start + exact.length }));
  if (copies.length > MOST_COPIES) return undefined;
  const { rivals } = anchor;
  // A long quote that is like no other place needs its context on one side only, if it begins and ends where it did.
  const isDistinctive =
    copies.length === 1 && !rivals?.copies && !rivals?.near && lettersOf(exact).length >= SOME_EVIDENCE;
  const [span, second] = copies.filter((copy) => {
    const [hasPrefix, hasSuffix] = (isRendered ? renderedContextAt : contextAt)(quote, source, copy);
    const hasEdges = source[copy.start - 1] === quote.prefix.at(-1) && source[copy.end] === quote.suffix[0];
    return isDistinctive && hasEdges ? hasPrefix || hasSuffix : hasPrefix && hasSuffix;
  });
  if (!span || second || (isRendered && mayBeHidden(source, span.start))) return undefined;
  return { state: "exact", start: document.positionAt(span.start), end: document.positionAt(span.end), text: exact };
}

/** Whether another copy of the quote could pass for it here: a line's says little, and signs are not always compared. */
function hadCloseRival({ rivals = {}, in: mode }: Anchor): boolean {
  const { twin, copies, near = [] } = rivals;
  if (twin || !copies) return twin !== undefined;
  return mode === "lines" || near.some(([before, , after]) => Math.min(before, after) >= 100 * EDITED);
}

type Sides = [hasPrefix: boolean, hasSuffix: boolean];

function contextAt({ prefix, suffix }: TextQuoteSelector, source: string, { start, end }: Span): Sides {
  return [
    prefix ? source.endsWith(prefix, start) : start === 0,
    suffix ? source.startsWith(suffix, end) : end === source.length,
  ];
}

/** The context of a rendered quote has no markup, so only its letters are compared. */
function renderedContextAt({ prefix, suffix }: TextQuoteSelector, source: string, { start, end }: Span): Sides {
  const has = (context: string, near: string, test: "endsWith" | "startsWith"): boolean => {
    const letters = lettersOf(context);
    return letters !== "" && (lettersOf(near.replace(MARKUP, ""))[test](letters) || lettersOf(near)[test](letters));
  };
  return [
    has(prefix, source.slice(Math.max(0, start - prefix.length - MOST_MARKUP), start), "endsWith"),
    has(suffix, source.slice(end, end + suffix.length + MOST_MARKUP), "startsWith"),
  ];
}

/** Whether the source at an offset may be left out of the rendered text. */
function mayBeHidden(source: string, offset: number): boolean {
  if (offset < Math.max(frontMatterOf(source).length, frontMatterOf(source, "gfm").length)) return true;
  const paragraph = source.slice(source.lastIndexOf("\n\n", offset) + 1, offset);
  if (FENCE.test(paragraph.slice(paragraph.lastIndexOf("\n") + 1))) return true;
  if (OPEN_MARKUP.test(paragraph.replace(MARKUP, ""))) return true;
  const before = source.slice(0, offset).toLowerCase();
  return HIDING.some(
    ([opener, closer]) => before.includes(opener) && before.lastIndexOf(opener) > before.lastIndexOf(closer),
  );
}
