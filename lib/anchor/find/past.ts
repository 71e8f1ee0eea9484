import type { Anchor } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import { findCandidates } from "../compare/candidates.ts";
import { isNearlyWhole, SOME_EVIDENCE } from "../compare/credible.ts";
import { Passage } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import { ELIDED, type Outline, readOutline } from "../document/outline.ts";
import type { TextView } from "../document/text-view.ts";
import { unitsAt, unitsOf, wordsOf } from "../document/units.ts";
import { sizeOf, unitsIn } from "./gap.ts";
import { Pairing } from "./pairing.ts";

/** The version that an anchor was made on, with the view that the anchor quotes: rendered or source. */
export interface OldVersion {
  document: DocumentText;
  view: TextView;
}

/** What is known of the text that a comment was made on, paired with the present one. */
export interface Past extends Outline {
  pairing: Pairing;
  /** The old text, and the passage's span in it. */
  text?: { view: TextView; span: Span };
}

const pairings = new WeakMap<TextView, WeakMap<TextView, Pairing>>();

/** From the old version, or else from the outline that the anchor stores. */
export function pastOf(anchor: Anchor, view: TextView, old: OldVersion | undefined): Past | undefined {
  const span = old && spanIn(old, anchor);
  if (!old || !span) {
    const outline = readOutline(anchor.outline);
    return outline && { ...outline, pairing: new Pairing(outline.prints, unitsOf(view)) };
  }
  const units = unitsOf(old.view);
  const byPresent = pairings.get(old.view) ?? new WeakMap<TextView, Pairing>();
  const pairing = byPresent.get(view) ?? new Pairing(units.prints, unitsOf(view));
  pairings.set(old.view, byPresent.set(view, pairing));
  const [first, last] = units.within(span);
  return { prints: units.prints, first, last, pairing, text: { view: old.view, span } };
}

function spanIn({ document, view }: OldVersion, { lines, columns }: Anchor): Span | undefined {
  if (!lines || !columns) return undefined;
  const start = document.offsetAt({ line: lines[0], column: columns[0] });
  const end = document.offsetAt({ line: lines[1], column: columns[1] });
  return start === undefined || end === undefined || end < start ? undefined : view.fromSource({ start, end });
}

/** The passage's words, if none of the units that held them changed. */
export function follow(passage: Passage, view: TextView, past: Past): Span | undefined {
  const { prints, first, last, pairing, text } = past;
  const [top, bottom] = [pairing.partner(first), pairing.partner(last)];
  if (top === undefined || bottom === undefined || last < first || passage.quoteLength === 0) return undefined;
  if (bottom - top !== last - first && !prints.slice(first, last).includes(ELIDED)) return undefined;
  const area = wordsOf(view, { start: top, end: bottom + 1 });
  const stands = (start: number): boolean => passage.standsAt(view.index, start);
  if (passage.mode === "lines") return area;
  if (text) {
    const skipped = text.view.index.words.within({
      start: unitsOf(text.view).span(first).start,
      end: text.span.start + 1,
    });
    const start = area.start + sizeOf(skipped) - 1;
    return stands(start) ? passage.at(start) : undefined;
  }
  const starts = unitsIn({ start: area.start, end: area.end - passage.quoteLength + 1 }).filter(stands);
  return starts.length === 1 ? passage.at(starts[0]) : undefined;
}

/** Whether a place lies on unchanged units that were not the passage's. */
export function isOtherText(view: TextView, { first, last, pairing }: Past, place: Span): boolean {
  const [top, bottom] = unitsAt(view, place).map((unit) => pairing.origin(unit));
  return sizeOf(place) > 0 && top !== undefined && bottom !== undefined && (bottom < first || top > last);
}

/** Whether the new text at a place is another old passage, which was moved there and edited. */
export function wasElsewhere(view: TextView, { first, last, pairing, text }: Past, place: Span): boolean {
  if (!text) return false;
  const { start, end } = unitsOf(view).span(...unitsAt(view, place));
  const exact = view.text.slice(start, end);
  const arrival = new Passage({ type: "TextQuoteSelector", exact, prefix: "", suffix: "" }, "source");
  return findCandidates(arrival, text.view.index).some((origin) => {
    const [top, bottom] = unitsAt(text.view, origin);
    const hasLeft = unitsIn({ start: top, end: bottom + 1 }).some((unit) => pairing.partner(unit) === undefined);
    return (
      hasLeft && (bottom < first || top > last) && isNearlyWhole(origin.quote) && origin.quote.found >= SOME_EVIDENCE
    );
  });
}
