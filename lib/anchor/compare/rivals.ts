import type { Likeness, Rivals } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";
import { sectionOf } from "../document/sections.ts";
import type { TextView } from "../document/text-view.ts";
import type { WordIndex } from "../document/word-index.ts";
import { findCandidates } from "./candidates.ts";
import { isNearlyWhole, isPlausible } from "./credible.ts";
import { type Candidate, isWhole, likeness, type Tally } from "./measure.ts";
import type { Passage } from "./passage.ts";

// Once a passage is deleted, whatever resembled it most is the best match. So an anchor records how close the other
// places came, and a match must do better than they did.

/** Keeps a log line short. Any further rivals are merged into the last. */
const MOST_LISTED = 3;
/** A candidate must outdo a rival by about a word, or by being whole, which no small edit brings about by chance. */
const CLEAR_LEAD = 4;
/** Stands for the copies of the quote whose context was too different to be listed: the most that they can have had. */
const UNLISTED: Likeness = [30, 100, 30, 30];

/** What else resembles the passage that starts at word `start`. */
export function describeRivals(document: DocumentText, view: TextView, passage: Passage, start: number): Rivals {
  const isPeer = (word: number): boolean => sectionOf(document, view, word) === sectionOf(document, view, start);
  const section = (): Rivals => {
    const title = sectionOf(document, view, start);
    return title === "" ? {} : { section: title };
  };
  const twins = passage.wholeCopiesIn(view.index);
  if (!twins) return { twin: [0, 0] };
  if (twins.length > 1) {
    const peers = twins.filter(isPeer);
    return { twin: [peers.indexOf(start) + 1, peers.length], ...section() };
  }
  const others = rivalsOf(passage, view.index, { start, end: start + passage.quoteLength });
  const copies = passage.copiesIn(view.index)?.length ?? view.index.words.count;
  return {
    ...(copies > 1 && { copies }),
    ...(others.length > 0 && { near: closest(others) }),
    ...(others.length > 0 && !others.some((other) => isPeer(other.start)) && section()),
  };
}

/** The places other than `own` that could be taken for the passage. */
function rivalsOf(passage: Passage, index: WordIndex, own: Span): Candidate[] {
  return findCandidates(passage, index, { own })
    .filter(({ start, end, intact }) =>
      intact ? start < own.start || end > own.end : end <= own.start || start >= own.end,
    )
    .filter(isPlausible);
}

function closest(rivals: Candidate[]): Likeness[] {
  const listed: Likeness[] = [];
  for (const { before, quote, after, paragraph } of rivals) {
    const own: Likeness = [percent(before), percent(quote), percent(after), percent(paragraph)];
    if (listed.some((other) => other.every((value, part) => value >= (own[part] ?? 0)))) continue;
    const [a, b, c, d] = (listed.length === MOST_LISTED && listed.pop()) || own;
    listed.push([Math.max(a, own[0]), Math.max(b, own[1]), Math.max(c, own[2]), Math.max(d, own[3])]);
  }
  return listed;
}

/** Whether a candidate could be one of the other places that resembled the passage when the comment was made. */
export function mayBeRival(passage: Passage, index: WordIndex, candidate: Candidate, rivals: Rivals): boolean {
  const { before, quote, after, paragraph } = candidate;
  const { near = [], copies = 1 } = rivals;
  let copiesNow: number | undefined;
  return (copies > 1 ? [...near, UNLISTED] : near).some((rival) => {
    if (outdoes(quote, rival[1]) || (isWhole(paragraph) && rival[3] < 100 && rival !== UNLISTED)) return false;
    const leadsBefore = outdoes(before, rival[0]);
    if (leadsBefore === outdoes(after, rival[2])) return !leadsBefore;

    // A lead on one side proves little: when a passage is removed, a rival next to it inherits its context there.
    const [strong, weak] = leadsBefore ? [before, after] : [after, before];
    const keepsWeak = isWhole(weak) || (isWhole(weak.own) && strong.own.total > 0);
    if (candidate.intact && keepsWeak && isNearlyWhole(strong)) return false;
    // An edited quote is suspect if it is as far from the original as the rival's was.
    if (!candidate.intact) return rival[1] < 100 && quote.found + CLEAR_LEAD / 2 >= (quote.total * rival[1]) / 100;
    copiesNow ??= passage.copiesIn(index)?.length ?? 0;
    return copiesNow < copies;
  });
}

function outdoes(part: Tally, rivalPercent: number): boolean {
  if (rivalPercent >= 100 || part.total === 0) return false;
  return isWhole(part) || part.found >= (part.total * (rivalPercent + 1)) / 100 + CLEAR_LEAD;
}

function percent(part: Tally): number {
  return Math.floor(100 * likeness(part));
}
