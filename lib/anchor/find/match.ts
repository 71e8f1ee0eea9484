import { type Anchor, type Location, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Mode, Passage } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import { renderedView, sourceView, type TextView } from "../document/text-view.ts";
import { findImported } from "./imported.ts";
import { search } from "./search.ts";
import { locationOf, ORPHANED, toLocation } from "./to-location.ts";
import { Comparison, type Doubt } from "./with-history.ts";

/** For each anchor, the version of the document that it was made on, where that is still to be had. */
export type History = (anchors: readonly Anchor[]) => Promise<(DocumentText | undefined)[]>;

/** In both versions together. Comparing more, which only generated files have, would take too much memory. */
const MOST_LINES_COMPARED = 500_000;

/** Searches a changed document for each anchor, then asks once for the old versions of those left in doubt. */
export async function match(document: DocumentText, anchors: readonly Anchor[], history: History): Promise<Location[]> {
  const results: Result[] = [];
  for (const anchor of anchors) results.push(await searchFor(document, anchor));

  const doubtful = results.flatMap((result) => (result.doubt ? [{ result, doubt: result.doubt }] : []));
  const versions = doubtful.length > 0 ? await history(doubtful.map(({ doubt }) => doubt.anchor)) : [];
  const comparisons = new Map<string, Comparison>();
  for (const [index, { result, doubt }] of doubtful.entries()) {
    const old = versions[index];
    if (!old || old.blob !== doubt.anchor.blob || old.lineCount + document.lineCount > MOST_LINES_COMPARED) continue;
    const comparison = comparisons.get(old.blob) ?? new Comparison(old, document);
    comparisons.set(old.blob, comparison);
    const place = comparison.settle(doubt);
    result.location = place ? toLocation(document, doubt.view, doubt.passage, place) : ORPHANED;
  }
  return results.map(({ location }) => location);
}

interface Result {
  location: Location;
  doubt?: Doubt | undefined;
}

async function searchFor(document: DocumentText, anchor: Anchor): Promise<Result> {
  const selector = quoteOf(anchor);
  let best: Result = { location: ORPHANED };
  if (!selector || selector.exact.length > LIMITS.quote) return best;
  for (const mode of modesOf(document, anchor)) {
    const view = mode === "rendered" ? await renderedIfPossible(await document.readAs(anchor)) : sourceView(document);
    const result = view && searchIn(document, view, mode, anchor, selector);
    if (result?.location.state === "exact") return result;
    if (result && best.location.state === "orphaned") best = result;
  }
  return best;
}

function searchIn(
  document: DocumentText,
  view: TextView,
  mode: Mode,
  anchor: Anchor,
  selector: TextQuoteSelector,
): Result {
  const passage = new Passage(selector, mode);
  const { place, sure } = search(document, view, passage, anchor.rivals);
  const location = place ? toLocation(document, view, passage, place) : ORPHANED;
  if (anchor.blob) return { location, doubt: sure ? undefined : { anchor, passage, view, place } };
  const span = location.state !== "exact" && mode !== "lines" && findImported(view, anchor, selector);
  return { location: span ? locationOf(document, view, span, selector.exact) : location };
}

function modesOf(document: DocumentText, anchor: Anchor): Mode[] {
  if (anchor.in === "lines") return ["lines"];
  if (anchor.in === "source" || !document.isMarkdown) return ["source"];
  // An imported anchor does not say which text it quotes.
  return anchor.in === "rendered" ? ["rendered"] : ["rendered", "source"];
}

/** One document that is past a limit must not stop the others from being listed. */
async function renderedIfPossible(document: DocumentText): Promise<TextView | undefined> {
  try {
    return await renderedView(document);
  } catch (error) {
    if (error instanceof MarginError || error instanceof RangeError) return undefined;
    throw error;
  }
}
