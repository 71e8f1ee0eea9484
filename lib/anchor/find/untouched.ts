// Most edits leave most passages alone. Those are found by plain search, without parsing or indexing the document.
import { frontMatterOf } from "../../markdown/dialect.ts";
import { type Anchor, type Location, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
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

/** The place of a quote that had no copy, and now stands once in the source, to the letter and with all its context. */
export function locateUntouched(document: DocumentText, anchor: Anchor): Location | undefined {
  const [{ source }, quote] = [document, quoteOf(anchor)];
  if (!quote?.exact.trim() || !anchor.blob || anchor.rivals?.copies || anchor.rivals?.twin) return undefined;
  const start = source.length > LONGEST_TEXT ? -1 : source.indexOf(quote.exact);
  if (start < 0 || source.includes(quote.exact, start + 1)) return undefined;
  const end = start + quote.exact.length;
  if (anchor.in === undefined || (anchor.in !== "lines" && quote.exact !== quote.exact.trim())) return undefined;
  const stands = anchor.in === "rendered" && document.isMarkdown ? standsRendered : standsInSource;
  if (!stands(quote, source, { start, end })) return undefined;
  return { state: "exact", start: document.positionAt(start), end: document.positionAt(end), text: quote.exact };
}

function standsInSource({ prefix, suffix }: TextQuoteSelector, source: string, { start, end }: Span): boolean {
  const hasPrefix = prefix ? source.endsWith(prefix, start) : start === 0;
  return hasPrefix && (suffix ? source.startsWith(suffix, end) : end === source.length);
}

/** The context of a rendered quote has no markup, so only its letters are compared. */
function standsRendered({ prefix, exact, suffix }: TextQuoteSelector, source: string, { start, end }: Span): boolean {
  const has = (context: string, near: string, test: "endsWith" | "startsWith"): boolean => {
    const letters = lettersOf(context);
    return letters !== "" && (lettersOf(near.replace(MARKUP, ""))[test](letters) || lettersOf(near)[test](letters));
  };
  return (
    PLAIN_QUOTE.test(exact) &&
    has(prefix, source.slice(Math.max(0, start - prefix.length - MOST_MARKUP), start), "endsWith") &&
    has(suffix, source.slice(end, end + suffix.length + MOST_MARKUP), "startsWith") &&
    !mayBeHidden(source, start)
  );
}

/** Whether the source at an offset may be left out of the rendered text. */
function mayBeHidden(source: string, offset: number): boolean {
  if (offset < Math.max(frontMatterOf(source).length, frontMatterOf(source, "gfm").length)) return true;
  const paragraph = source.slice(source.lastIndexOf("\n\n", offset) + 1, offset);
  if (FENCE.test(paragraph.slice(paragraph.lastIndexOf("\n") + 1))) return true;
  if (OPEN_MARKUP.test(paragraph.replace(MARKUP, ""))) return true;
  const before = source.slice(0, offset).toLowerCase();
  return HIDING.some(([opener, closer]) => before.lastIndexOf(opener) > before.lastIndexOf(closer));
}
