import { type Anchor, type Location, quoteOf } from "../model/anchor.ts";
import type { DocumentText } from "./document-text.ts";
import { findExactLines, findExactText } from "./find-exact.ts";
import { renderedView, sourceView, type TextView } from "./text-view.ts";

/** For each anchor, the version of the document that it was made on, where that is still to be had. */
export type History = (anchors: readonly Anchor[]) => Promise<(DocumentText | undefined)[]>;

/** The stored place, if this is the very text that the anchor was made on. Parses nothing. */
export function locateUnchanged(document: DocumentText, anchor: Anchor): Location | undefined {
  const { lines, columns } = anchor;
  if (anchor.blob !== document.blob || !lines || !columns) return undefined;
  const text = quoteOf(anchor)?.exact;
  const start = { line: lines[0], column: columns[0] };
  const end = { line: lines[1], column: columns[1] };
  const sourceStart = document.offsetAt(start);
  const sourceEnd = document.offsetAt(end);
  if (text === undefined || sourceStart === undefined || sourceEnd === undefined || sourceEnd < sourceStart)
    return undefined;
  if (anchor.in !== "rendered" && document.source.slice(sourceStart, sourceEnd) !== text) return undefined;
  return { state: "exact", start, end, text };
}

/** Where each anchor is now, in order. One with no quote selector has no place, and is an orphan. */
export async function locate(
  document: DocumentText,
  anchors: readonly Anchor[],
  _history: History,
): Promise<Location[]> {
  const locations: Location[] = [];
  for (const anchor of anchors) locations.push(locateUnchanged(document, anchor) ?? (await search(document, anchor)));
  return locations;
}

async function search(document: DocumentText, anchor: Anchor): Promise<Location> {
  const quote = quoteOf(anchor);
  if (!quote) return { state: "orphaned" };
  for (const view of await viewsFor(document, anchor)) {
    const span = anchor.in === "lines" ? findExactLines(document, quote) : findExactText(view, quote);
    if (!span) continue;
    const { start, end } = view.toSource(span);
    const text = view.text.slice(span.start, span.end);
    return { state: "exact", start: document.positionAt(start), end: document.positionAt(end), text };
  }
  return { state: "orphaned" };
}

async function viewsFor(document: DocumentText, anchor: Anchor): Promise<TextView[]> {
  if (!document.isMarkdown || anchor.in === "source" || anchor.in === "lines") return [sourceView(document)];
  try {
    const rendered = await renderedView(document);
    // An imported anchor does not say which text it quotes.
    return anchor.in === "rendered" ? [rendered] : [rendered, sourceView(document)];
  } catch {
    // One document that cannot be rendered must not stop the others from being listed.
    return [];
  }
}
