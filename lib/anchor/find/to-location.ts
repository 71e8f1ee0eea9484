import { type Location, ORPHANED } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import type { Passage } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import type { TextView } from "../document/text-view.ts";
import { haveSameWords } from "../document/words.ts";

/** The location of a passage that was found at `place`, in words of `view`. */
export function toLocation(document: DocumentText, view: TextView, passage: Passage, place: Span): Location {
  const span = passage.mode === "lines" ? linesAt(document, view, passage, place) : textAt(view, passage, place);
  return span ? locationOf(document, view, span, passage.selector.exact) : ORPHANED;
}

/** An orphan whose passage stood before the word `word` of `view`, or at the end of the text. */
export function orphanAt(document: DocumentText, view: TextView, word: number | undefined): Location {
  const { words } = view.index;
  if (word === undefined || words.count === 0) return ORPHANED;
  const at = Math.min(word, words.count - 1);
  const { start } = view.toSource({ start: words.start(at), end: words.end(at) });
  return { state: "orphaned", near: { line: document.positionAt(start).line } };
}

/** `span` is in the text of `view`. */
export function locationOf(document: DocumentText, view: TextView, span: Span, quote: string): Location {
  const text = view.text.slice(span.start, span.end);
  const { start, end } = view.toSource(span);
  const state = haveSameWords(text, quote) ? "exact" : "changed";
  return { state, start: document.positionAt(start), end: document.positionAt(end), text };
}

function textAt(view: TextView, { overhang, selector }: Passage, place: Span): Span | undefined {
  const { words } = view.index;
  if (place.end <= place.start) return undefined;
  const start = words.start(place.start);
  let end = words.end(place.end - 1);
  if (view.text[end - 1] === ";" && end - 1 > start && !selector.exact.endsWith(";")) end--;
  const text = view.text.slice(start, end);
  const forms = (part: string): string[] => [part, part.normalize("NFC"), part.normalize("NFD")];
  const head = forms(overhang[0]).find((form) => text.startsWith(form))?.length ?? 0;
  const tail = forms(overhang[1].replace(/;$/, "")).find((form) => text.endsWith(form))?.length ?? 0;
  return head + tail < text.length ? { start: start + head, end: end - tail } : { start, end };
}

/** Blank lines at the ends of a selection have no words to find. As many are included as it had, if they are there. */
function linesAt(document: DocumentText, view: TextView, passage: Passage, place: Span): Span | undefined {
  const { words } = view.index;
  const { exact, prefix } = passage.selector;
  const lineOf = (offset: number): number => document.positionAt(offset).line;
  const above = place.start > 0 ? lineOf(words.start(place.start - 1)) : 0;
  const below = place.end < words.count ? lineOf(words.start(place.end)) : document.lineCount + 1;
  if (place.end === place.start) {
    if (below - above < 2) return undefined;
    const skipped = lineFeeds(prefix.slice(prefix.trimEnd().length)) + (above === 0 ? 1 : 0);
    const first = Math.min(above + Math.max(1, skipped), below - 1);
    return document.lineSpan(first, Math.min(first + lineFeeds(exact), below - 1));
  }
  const first = lineOf(words.start(place.start));
  const last = lineOf(words.start(place.end - 1));
  const leading = lineFeeds(exact.slice(0, exact.length - exact.trimStart().length));
  const trailing = lineFeeds(exact.slice(exact.trimEnd().length));
  return document.lineSpan(
    Math.min(first, Math.max(first - leading, above + 1)),
    Math.max(last, Math.min(last + trailing, below - 1)),
  );
}

function lineFeeds(text: string): number {
  return text.split("\n").length - 1;
}
