import type { Likeness, Rivals } from "../model/anchor.ts";
import { findCandidates } from "./candidates.ts";
import { isPlausible } from "./credible.ts";
import { type Candidate, likeness, type Side, type Tally } from "./measure.ts";
import type { Passage } from "./passage.ts";
import { agreement, type WordIndex } from "./word-index.ts";

/** Keeps a log line short. Any further rivals are merged into the last. */
const MOST_LISTED = 3;
/** A candidate must outdo a rival by about a word, or by being whole, which no small edit brings about by chance. */
const CLEAR_LEAD = 4;
/** What a copy of the quote that was too unlike to be listed is taken to have had of the context, in percent. */
const UNLISTED: Likeness = [30, 100, 30];

/** What else resembles the passage that starts at word `start`, so that none of it is taken for the passage later. */
export function describeRivals(passage: Passage, index: WordIndex, start: number): Rivals {
  const end = start + passage.quoteLength;
  const others = findCandidates(passage, index)
    .filter((other) => (other.intact ? other.start !== start : other.end <= start || other.start >= end))
    .filter(isPlausible);
  const near: Likeness[] = [];
  for (const { before, quote, after } of others) {
    const own: Likeness = [percent(before), percent(quote), percent(after)];
    if (near.some((listed) => listed.every((value, part) => value >= (own[part] ?? 0)))) continue;
    const [a, b, c] = (near.length === MOST_LISTED && near.pop()) || own;
    near.push([Math.max(a, own[0]), Math.max(b, own[1]), Math.max(c, own[2])]);
  }
  const copies = passage.copiesIn(index)?.length ?? Number.MAX_SAFE_INTEGER;
  return { ...(copies > 1 && { copies }), ...(near.length > 0 && { near }) };
}

/** Whether a candidate could be one of the other places that resembled the passage when the comment was made. */
export function mayBeRival(passage: Passage, index: WordIndex, candidate: Candidate, rivals: Rivals = {}): boolean {
  if (isNeighbour(passage, index, candidate)) return true;
  const { before, quote, after } = candidate;
  const { near = [], copies = 1 } = rivals;
  const lostCopy = (): boolean => (passage.copiesIn(index)?.length ?? 0) < copies;
  return (copies > 1 ? [...near, UNLISTED] : near).some((rival) => {
    if (outdoes(quote, rival[1])) return false;
    const leads = [outdoes(before, rival[0]), outdoes(after, rival[2])];
    if (leads[0] === leads[1]) return !leads[0];
    // When the passage is removed, a rival next to it inherits its context on one side.
    const [strong, weak] = leads[0] ? [before, after] : [after, before];
    if (likeness(weak) === 1 || (isWholeInParagraph(weak) && strong.own.total > 0 && weak.own.total === 0))
      return false;
    if (percent(quote) < 100) return Math.abs(percent(quote) - rival[1]) <= 1;
    return lostCopy();
  });
}

function isWholeInParagraph(side: Side): boolean {
  return likeness(side.own) === 1;
}

/** The candidate is the very text that used to follow the quote, or to come before it. */
function isNeighbour({ words, before, after }: Passage, index: WordIndex, candidate: Candidate): boolean {
  const standsAt = (context: typeof before, start: number): boolean =>
    context.end > context.start && agreement(words, context, index.words, start) === context.end - context.start;
  return (
    (likeness(candidate.after) < 1 && standsAt(after, candidate.start)) ||
    (likeness(candidate.before) < 1 && standsAt(before, candidate.end - before.end))
  );
}

function outdoes(part: Tally, rivalPercent: number): boolean {
  if (rivalPercent >= 100 || part.total === 0) return false;
  return part.found === part.total || part.found >= (part.total * (rivalPercent + 1)) / 100 + CLEAR_LEAD;
}

function percent(part: Tally): number {
  return Math.floor(100 * likeness(part));
}
