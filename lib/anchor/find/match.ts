import { type Anchor, type Location, ORPHANED, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Mode, Passage } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import { renderedView, sourceView, type TextView } from "../document/text-view.ts";
import { findImported } from "./imported.ts";
import type { OldVersion } from "./past.ts";
import { search } from "./search.ts";
import type { Doubt, Verdict } from "./settle.ts";
import { locationOf, orphanAt, toLocation } from "./to-location.ts";

/** For each anchor, the version of the document that it was made on, where that is still to be had. */
export type History = (anchors: readonly Anchor[]) => Promise<(DocumentText | undefined)[]>;

/** In both versions together. Comparing more, which only generated files have, would take too much memory. */
const MOST_LINES_COMPARED = 500_000;

export interface Match {
  location: Location;
  /** Little or nothing of the passage was found here, so another document may have it. */
  mayHaveLeft: boolean;
}

/** Searches a changed document for each anchor, then asks once for the old versions of those left in doubt. */
export async function match(document: DocumentText, anchors: readonly Anchor[], history: History): Promise<Match[]> {
  const results: Result[] = [];
  for (const anchor of anchors) results.push(await searchFor(document, anchor));
  const doubts = results.flatMap(({ doubt }) => doubt ?? []);
  if (doubts.length === 0) return results.map(({ location }) => ({ location, mayHaveLeft: false }));
  const [{ settle }, versions] = await Promise.all([
    import("./settle.ts"),
    history(doubts.map(({ anchor }) => anchor)),
  ]);

  const settled = new Map<Doubt | undefined, Match>();
  for (const [index, doubt] of doubts.entries()) {
    const verdict = settle(doubt, await oldVersionFor(document, doubt, versions[index]));
    const location = locationFor(document, doubt, verdict);
    settled.set(doubt, { location, mayHaveLeft: !location.start || verdict.by !== "neighbours and words" });
  }
  return results.map(({ location, doubt }) => settled.get(doubt) ?? { location, mayHaveLeft: false });
}

export function locationFor(document: DocumentText, { anchor, view, passage }: Doubt, verdict: Verdict): Location {
  // A comment on removed lines is about those, and not about what replaced them.
  if (anchor.side === "old" && (!verdict.place || verdict.by === "neighbours")) return ORPHANED;
  return verdict.place ? toLocation(document, view, passage, verdict.place) : orphanAt(document, view, verdict.near);
}

export async function oldVersionFor(
  now: DocumentText,
  { anchor, passage }: Doubt,
  old: DocumentText | undefined,
): Promise<OldVersion | undefined> {
  if (!old || old.blob !== anchor.blob || old.lineCount + now.lineCount > MOST_LINES_COMPARED) return undefined;
  const view = await viewFor(old, anchor, passage.mode);
  return view && { document: old, view };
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
    const view = await viewFor(document, anchor, mode);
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
  const { place, sure } = search(document, view, passage, anchor);
  const location = place ? toLocation(document, view, passage, place) : ORPHANED;
  if (anchor.blob) return { location, doubt: sure ? undefined : { anchor, passage, view, place } };
  const span = location.state !== "exact" && mode !== "lines" && findImported(view, anchor, selector);
  return { location: span ? locationOf(document, view, span, selector.exact) : location };
}

export function modesOf(document: DocumentText, anchor: Anchor): Mode[] {
  if (anchor.in === "lines") return ["lines"];
  if (anchor.in === "source" || !document.isMarkdown) return ["source"];
  // An imported anchor does not say which text it quotes.
  return anchor.in === "rendered" ? ["rendered"] : ["rendered", "source"];
}

/** Undefined for Markdown that is past a limit, which must not stop other documents from being listed. */
export async function viewFor(document: DocumentText, anchor: Anchor, mode: Mode): Promise<TextView | undefined> {
  if (mode !== "rendered") return sourceView(document);
  try {
    return await renderedView(await document.readAs(anchor));
  } catch (error) {
    if (error instanceof MarginError || error instanceof RangeError) return undefined;
    throw error;
  }
}
