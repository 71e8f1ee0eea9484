import { invalidInput, MarginError } from "../../model/errors.ts";
import { formatLineRange } from "../../model/rules.ts";
import { asTyped, normalize, occurrences, straightenQuotes } from "../../text/normalize.ts";
import { fromOrigin, type Span, toOrigin } from "../../text/offsets.ts";
import { type DocumentText, renderOnDemand } from "../document/document-text.ts";
import { sourceView, type TextView } from "../document/text-view.ts";
import { splitsSurrogatePair } from "./context.ts";

const MOST_LINES_LISTED = 12;
/** Past this share of wrong characters, the nearest text no longer looks like what was meant. */
const NEAREST_ERROR_RATE = 0.35;
/** An approximate search costs the text's length times the quote's, so only the start of a long quote is sought. */
const NEAREST_LENGTH = 160;
/** It belongs to the character before it. */
const VARIATION_SELECTOR = /[\ufe00-\ufe0f]/;

/** The one place in `view` where a typed quote stands, or an error that says how to name one. */
export async function findQuote(
  document: DocumentText,
  view: TextView,
  quote: string,
  lines: [number, number] | undefined,
): Promise<Span> {
  const within = lines && document.lineSpan(...lines);
  const found = await preferVisible(document, view, matches(view, quote, within));
  const [first] = found;
  if (!first) {
    throw invalidInput(
      `quote not found in document '${document.path}'`,
      await whatToTry(document, view, quote, within),
    );
  }
  if (found.length === 1) return first;
  const places = linesOf(document, view, found);
  throw invalidInput(
    `quote matches ${found.length} times in document '${document.path}'`,
    places.length === 1
      ? `All are on line ${places[0]}. Quote more of the words around the one you mean.`
      : `Quote more words, or choose one with --line: ${listed(places)}`,
    { lines: found.map((span) => document.positionAt(view.toSource(span).start).line) },
  );
}

function matches(view: TextView, quote: string, sourceSpan?: Span): Span[] {
  const needle = normalize(quote).trim();
  const range = sourceSpan ? view.toNormalized(view.fromSource(sourceSpan)) : { start: 0, end: view.normalized.length };
  let starts = occurrences(view.normalized.slice(range.start, range.end), needle);
  if (starts.length === 0)
    starts = occurrences(view.straightened.slice(range.start, range.end), straightenQuotes(needle));
  const spans = starts.map((start) => ({ start: range.start + start, end: range.start + start + needle.length }));
  return (spans.length > 0 ? spans : lookalikes(view, needle, range))
    .map(({ start, end }) => ({ start, end: VARIATION_SELECTOR.test(view.normalized.charAt(end)) ? end + 1 : end }))
    .map((span) => view.fromNormalized(span))
    .filter(({ start, end }) => !splitsSurrogatePair(view.text, start) && !splitsSurrogatePair(view.text, end));
}

/** Spans of the normalized text that differ from `needle` only in what cannot be seen, or typed on a keyboard. */
function lookalikes({ typed, normalized }: TextView, needle: string, range: Span): Span[] {
  const plain = asTyped(needle).text.trim();
  if (plain === "" || typed.text === "") return [];
  const { start, end } = fromOrigin(typed, range);
  const find = (form: string): Span[] =>
    occurrences(typed.text.slice(start, end), form).map((at) =>
      toOrigin(typed, { start: start + at, end: start + at + form.length }),
    );
  const found = find(plain);
  // Two or three hyphens stand for a dash, but not for one hyphen.
  return found.length > 0
    ? found
    : find(plain.replace(/-{2,3}/g, "-")).filter((span) => /[–—―]/.test(normalized.slice(span.start, span.end)));
}

/** Someone who quotes what they read does not mean the description of an image. */
async function preferVisible(document: DocumentText, view: TextView, found: Span[]): Promise<Span[]> {
  if (found.length < 2 || !document.isMarkdown || !/!\[|<[a-z]/i.test(document.source)) return found;
  const unseen = (await import("../../markdown/unseen.ts")).unseenSpans(document.source);
  const visible = found.filter((span) => {
    const { start, end } = view.toSource(span);
    return !unseen.some((hidden) => hidden.start < end && start < hidden.end);
  });
  return visible.length > 0 ? visible : found;
}

async function whatToTry(document: DocumentText, view: TextView, quote: string, within?: Span): Promise<string> {
  const elsewhere = linesOf(document, view, matches(view, quote));
  if (elsewhere.length > 0) return `It is not within those lines. Try --line: ${listed(elsewhere)}`;
  return (
    (document.isMarkdown ? await markupHint(document, view, quote, within) : undefined) ??
    (await nearestHint(document, view, quote)) ??
    `Copy the words as they are ${document.isMarkdown ? "rendered" : "written"}, or select by line.`
  );
}

async function markupHint(
  document: DocumentText,
  view: TextView,
  quote: string,
  within?: Span,
): Promise<string | undefined> {
  const source = sourceView(document);
  const written = matches(source, quote, within)[0] ?? matches(source, quote)[0];
  const visible = written && view.fromSource(written);
  const rendered = normalize(visible ? view.text.slice(visible.start, visible.end) : await renderedAlone(quote)).trim();
  if (written && rendered === "") {
    return `That text is in the source but is not rendered. Use --line ${linesOf(document, source, [written])[0]} alone.`;
  }
  if (matches(view, rendered).length === 0) return undefined;
  return `Quote Markdown as it is rendered, without markup: "${rendered}"`;
}

async function renderedAlone(quote: string): Promise<string> {
  try {
    return (await renderOnDemand(quote)).text;
  } catch (error) {
    if (error instanceof MarginError) return "";
    throw error;
  }
}

async function nearestHint(document: DocumentText, view: TextView, quote: string): Promise<string | undefined> {
  const { default: search } = await import("approx-string-match");
  const needle = normalize(quote).trim().slice(0, NEAREST_LENGTH);
  const [nearest] = search(view.normalized, needle, Math.floor(needle.length * NEAREST_ERROR_RATE));
  if (!nearest) return undefined;
  const { start, end } = wholeWords(view.normalized, nearest);
  const [line] = linesOf(document, view, [view.fromNormalized({ start, end })]);
  return `The nearest text is on line ${line}: "${view.normalized.slice(start, end).trim()}"`;
}

function wholeWords(text: string, { start, end }: Span): Span {
  const before = /(?<!\S)\S{1,20}$/.exec(text.slice(Math.max(0, start - 21), start))?.[0] ?? "";
  const after = /^[\p{L}\p{N}\udc00-\udfff]{1,20}/u.exec(text.slice(end, end + 40))?.[0] ?? "";
  return {
    start: text[start] === " " ? start + 1 : start - before.length,
    end: text[end - 1] === " " ? end - 1 : end + after.length,
  };
}

/** As --line takes them, each once. */
function linesOf(document: DocumentText, view: TextView, spans: Span[]): string[] {
  const ranges = spans.map((span) => {
    const { start, end } = view.toSource(span);
    return formatLineRange([document.positionAt(start).line, document.positionAt(end).line]);
  });
  return [...new Set(ranges)];
}

function listed(places: string[]): string {
  const more = places.length - MOST_LINES_LISTED;
  return places.slice(0, MOST_LINES_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
