import type { TextQuoteSelector } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { normalize, occurrences, straightenQuotes } from "../../text/normalize.ts";
import { isWithin, type Span } from "../../text/offsets.ts";
import type { Mode } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import { renderedView, sourceView, type TextView } from "../document/text-view.ts";
import { locate } from "../find/locate.ts";

/** A span of the source, and how `describeSpan` should take it. */
export interface Passage extends Span {
  mode: Mode;
}

/** A quote that margin did not make, so that its context may be short, absent, or from another renderer. */
export interface ForeignQuote {
  exact: string;
  prefix?: string;
  suffix?: string;
  /** Which text is quoted, if that is known. */
  in?: Mode;
  /** These two only choose among places where the words stand. */
  lines?: readonly [number, number];
  offset?: Offset;
}

export interface Offset {
  start: number;
  unit: "utf-16" | "code-point";
}

export function toQuoteSelector({ exact, prefix = "", suffix = "" }: ForeignQuote): TextQuoteSelector {
  return { type: "TextQuoteSelector", exact, prefix, suffix };
}

/** The texts that a quote may be from, the likelier first. Markdown that is past a limit has only its source. */
export async function viewsOf(text: DocumentText, mode?: Mode): Promise<{ view: TextView; mode: Mode }[]> {
  const source = { view: sourceView(text), mode: mode === "lines" ? mode : ("source" as const) };
  if (!text.isMarkdown || mode === "lines") return [source];
  try {
    const views = await Promise.all([...new Set([text, await text.inGfm()])].map(renderedView));
    const rendered = views.map((view) => ({ view, mode: "rendered" as const }));
    return mode === "source" ? [source, ...rendered] : [...rendered, source];
  } catch (error) {
    if (error instanceof MarginError) return [source];
    throw error;
  }
}

/** A quote of this many characters does not turn up elsewhere by chance. */
const DISTINCTIVE_LENGTH = 20;
/** So much of the context on one side shows that a shorter quote is in its own place. */
const TELLING_CONTEXT = 4;

/** The places where a quote stands, within a span of the source if one is given. Only one place is an answer. */
export async function findByQuote(text: DocumentText, quote: ForeignQuote, within?: Span): Promise<Passage[]> {
  const [prefix, suffix] = [squeeze(quote.prefix ?? ""), squeeze(quote.suffix ?? "")];
  const needle = normalize(quote.exact).trim();
  let despiteContext: Passage[] | undefined;
  for (const { view, mode } of await viewsOf(text, quote.in)) {
    const normalized = view.normalized.includes(needle) ? view.normalized : view.straightened;
    const copies = occurrences(normalized, normalized === view.normalized ? needle : straightenQuotes(needle))
      .map((start) => ({ start, end: start + needle.length }))
      .map((found) => ({ found, span: view.fromNormalized(found) }))
      .map(({ found, span }) => ({ found, span, passage: { ...view.toSource(span), mode } }))
      .filter(({ passage }) => isWithin(passage, within) && (mode !== "lines" || fillsLines(text, passage)));
    const places = copies.filter(({ found }) => agrees(view.straightened, found, prefix, suffix));
    const hinted = places.filter(({ span, passage }) => isAt(view, span, quote) || isOnLines(text, passage, quote));
    const atOffset = hinted.filter(({ span }) => isAt(view, span, quote));
    const best = [atOffset, hinted, places].find((some) => some.length > 0);
    if (best) return best.map(({ passage }) => passage);
    const [only, rival] = copies;
    if (only && !rival && outweighsContext(view.straightened, only.found, prefix, suffix))
      despiteContext ??= [only.passage];
  }
  return despiteContext ?? [];
}

/** Tools cut context at the wrong offset, or from markup. A quote that stands once, in whole words, counts for more. */
function outweighsContext(normalized: string, span: Span, prefix: string, suffix: string): boolean {
  const cutsWord = (at: number): boolean =>
    /^[\p{sc=Latin}\d]{2}$/u.test(normalized.slice(Math.max(0, at - 1), at + 1));
  const [before, after] = [prefix.slice(-TELLING_CONTEXT), suffix.slice(0, TELLING_CONTEXT)];
  const sideAgrees =
    (before !== "" && agrees(normalized, span, before, "")) || (after !== "" && agrees(normalized, span, "", after));
  return !cutsWord(span.start) && !cutsWord(span.end) && (span.end - span.start >= DISTINCTIVE_LENGTH || sideAgrees);
}

/** What a quote that no longer stands has become. With no context, nothing tells that from a similar passage. */
export async function findEdited(text: DocumentText, quote: ForeignQuote, within?: Span): Promise<Passage[]> {
  if (squeeze(`${quote.prefix ?? ""}${quote.suffix ?? ""}`) === "") return [];
  const anchor = { selectors: [toQuoteSelector(quote)], in: quote.in === "lines" ? quote.in : undefined };
  const [location] = await locate(text, [anchor], async () => []);
  const span = location && text.spanOf(location);
  if (!location?.start || !span || !isWithin(span, within)) return [];
  const { start, end } = span;
  const isSource = !text.isMarkdown || (quote.in === "source" && text.source.slice(start, end) === location.text);
  return [{ start, end, mode: anchor.in ?? (isSource ? "source" : "rendered") }];
}

/** Renderers differ in the white space that they put between blocks, so context is compared without any. */
function squeeze(text: string): string {
  return straightenQuotes(normalize(text)).replaceAll(" ", "");
}

function agrees(normalized: string, { start, end }: Span, prefix: string, suffix: string): boolean {
  const before = normalized.slice(Math.max(0, start - prefix.length * 2), start).replaceAll(" ", "");
  const after = normalized.slice(end, end + suffix.length * 2).replaceAll(" ", "");
  return before.endsWith(prefix) && after.startsWith(suffix);
}

function fillsLines(text: DocumentText, { start, end }: Span): boolean {
  const lines = text.lineSpan(text.positionAt(start).line, text.positionAt(end).line);
  return text.source.slice(lines.start, start).trim() === "" && text.source.slice(end, lines.end).trim() === "";
}

function isAt(view: TextView, { start }: Span, { offset }: ForeignQuote): boolean {
  return offset !== undefined && offset.start === (offset.unit === "utf-16" ? start : view.codePointsBefore(start));
}

function isOnLines(text: DocumentText, { start }: Span, { lines }: ForeignQuote): boolean {
  if (!lines) return false;
  const { line } = text.positionAt(start);
  return line >= lines[0] && line <= lines[1];
}
