import type { Anchor, Rivals } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import { findCandidates } from "../compare/candidates.ts";
import { isCredible, isNearlyWhole } from "../compare/credible.ts";
import { type Candidate, isWhole } from "../compare/measure.ts";
import type { Passage } from "../compare/passage.ts";
import { mayBeRival } from "../compare/rivals.ts";
import type { DocumentText } from "../document/document-text.ts";
import { ELIDED, isElided, readOutline } from "../document/outline.ts";
import { sectionOf } from "../document/sections.ts";
import type { TextView } from "../document/text-view.ts";
import { isUnique, keyOf, unitsAt, unitsOf } from "../document/units.ts";

export interface Finding {
  /** In words. Absent for an orphan. */
  place?: Span | undefined;
  /** The old version could not change this answer, so it is not read. */
  sure: boolean;
}

type Hints = Pick<Anchor, "rivals" | "outline">;

/** The best place must lead the next by about two words; otherwise they are equally good. */
const WINNING_LEAD = 8;

/** Where a passage is, from the anchor and the present text alone. */
export function search(document: DocumentText, view: TextView, passage: Passage, hints: Hints): Finding {
  const { rivals = {}, outline } = hints;
  const { index } = view;
  const isInSection = (word: number): boolean => sectionOf(document, view, word) === (rivals.section ?? "");
  const whole = passage.wholeCopiesIn(index);
  if (!whole) return { sure: false };
  if (rivals.twin) return { place: findTwin(view, passage, whole, rivals.twin, isInSection), sure: false };
  if (whole.length > 0) {
    const [start, second] = whole.length > 1 && rivals.section ? whole.filter(isInSection) : whole;
    const place = second === undefined ? passage.at(start) : undefined;
    // The context of a line such as `}` is mostly indentation and other such lines, and can come about elsewhere.
    const isWeak = passage.mode === "lines" && rivals.copies !== undefined && outline !== undefined;
    return { place, sure: whole.length === 1 && !(isWeak && place && !hasSameNeighbours(view, place, outline)) };
  }

  const candidates = findCandidates(passage, index);
  const isOnlyCopy = !rivals.copies && passage.copiesIn(index)?.length === 1;
  const credible = candidates.filter((candidate) => isCredible(passage, candidate, isOnlyCopy));
  const survivors = (list: Candidate[], known: Rivals): Candidate[] =>
    list.filter((candidate) => !mayBeRival(passage, index, candidate, known));
  // A section is only recorded if none of the rivals was in it.
  const inSection = rivals.section ? credible.filter(({ start }) => isInSection(start)) : [];
  const best = clearWinner(survivors(inSection, { ...rivals, near: [] })) ?? clearWinner(survivors(credible, rivals));
  if (!best) return { sure: false };
  const isAlone = isOnlyCopy && credible.length === 1 && !rivals.near;
  return { place: best, sure: best.intact && isAlone && isNearlyWhole(best.paragraph) };
}

/** Whether the units around a place match the outline, up to the first unique one on each side. */
function hasSameNeighbours(view: TextView, place: Span, stored: string): boolean {
  const [outline, units] = [readOutline(stored), unitsOf(view)];
  if (!outline) return true;
  const [first, last] = unitsAt(view, place);
  const agrees = (old: number, now: number, step: number): boolean => {
    const print = outline.prints[old] ?? ELIDED;
    if (isElided(print)) return true;
    if (keyOf(print) !== keyOf(units.prints[now] ?? ELIDED)) return false;
    return isUnique(print) || agrees(old + step, now + step, step);
  };
  return agrees(outline.first, first, -1) && agrees(outline.last, last, 1);
}

/** The first of candidates that are in order of score, if it leads clearly or is the only unedited one. */
export function clearWinner(candidates: Candidate[]): Candidate | undefined {
  const unedited = candidates.filter(({ paragraph }) => isWhole(paragraph));
  const [best, next] = candidates;
  if (!best || !next || best.score - next.score >= WINNING_LEAD) return best;
  return unedited.length === 1 && unedited[0] === best ? best : undefined;
}

/** Twins have the same quote and context. The passage keeps its number among them, if its section has as many as before. */
function findTwin(
  { index }: TextView,
  passage: Passage,
  twins: number[],
  [position, count]: [number, number],
  isInSection: (word: number) => boolean,
): Span | undefined {
  const peers = twins.filter(isInSection);
  if (peers.length === count) return passage.at(peers[position - 1]);
  if (count !== 1 || peers.length > 0) return undefined;
  // It was alone in its section, so it can be followed through a small edit.
  const edited = findCandidates(passage, index).filter(
    ({ start, before, quote, after }) =>
      isInSection(start) && isNearlyWhole(before) && isNearlyWhole(after) && quote.found * 2 >= quote.total,
  );
  return edited.length === 1 ? edited[0] : undefined;
}
