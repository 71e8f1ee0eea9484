import type { Rivals } from "../model/anchor.ts";
import { findCandidates } from "./candidates.ts";
import { isCredible, isPlausible } from "./credible.ts";
import type { DocumentText } from "./document-text.ts";
import { type Candidate, likeness, sum } from "./measure.ts";
import type { Span } from "./offsets.ts";
import type { Passage } from "./passage.ts";
import { mayBeRival } from "./rivals.ts";
import type { TextView } from "./text-view.ts";
import { findTwin } from "./twins.ts";

export interface Finding {
  /** In words. Absent for an orphan. */
  place?: Span | undefined;
  /** The old version would add nothing. */
  sure: boolean;
}

/** The best place must lead the next by about two words; otherwise they are equally good. */
const WINNING_LEAD = 8;
/** With this share of the passage found, and no rival, the old version is not worth a git process. */
const BEYOND_DOUBT = 0.75;

/** Where a passage is, from the anchor and the present text alone. */
export function search(document: DocumentText, view: TextView, passage: Passage, rivals: Rivals = {}): Finding {
  const { index } = view;
  const at = (start?: number): Span | undefined =>
    start === undefined ? undefined : { start, end: start + passage.quoteLength };
  const whole = passage.wholeCopiesIn(index);
  if (!whole) return { sure: false };
  if (rivals.twin) return { place: at(findTwin(document, view, whole, rivals)), sure: false };
  if (whole.length > 1) return { sure: false };
  if (whole.length === 1) return { place: at(whole[0]), sure: true };

  const candidates = findCandidates(passage, index);
  const credible = candidates.filter((candidate) => isCredible(passage, candidate));
  const best = clearWinner(credible.filter((candidate) => !mayBeRival(passage, index, candidate, rivals)));
  if (!best) return { sure: credible.length === 0 && !candidates.some(isPlausible) };
  const paragraph = sum(best.before.own, best.quote, best.after.own);
  return { place: best, sure: credible.length === 1 && !rivals.near && likeness(paragraph) >= BEYOND_DOUBT };
}

/** Of candidates in order of score. */
export function clearWinner([best, next]: Candidate[]): Candidate | undefined {
  if (!best || !next) return best;
  return best.score - next.score >= WINNING_LEAD ? best : undefined;
}
