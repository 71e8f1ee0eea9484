import { type Candidate, isWhole, likeness, type Side, sum, type Tally } from "./measure.ts";
import type { Passage } from "./passage.ts";

// Weights are about letters. Shares go from 0 to 1.

/** Four or five words. Two paragraphs on one subject share less than this by chance. */
export const SOME_EVIDENCE = 24;
/** Eight or nine words. So much text that is found once is the same text, wherever it stands. */
export const STRONG_EVIDENCE = 40;
/** A line with a name or two of its own. `return null;` and `} else {` have less, and get written anew anywhere. */
const DISTINCTIVE_LINE = 18;
/** A quote that is a whole paragraph, such as a heading, is recognised from about one word. */
const SHORTEST_HEADING = 5;
/** Below this share, text has been replaced rather than edited. */
export const EDITED = 0.5;
/** From this share, text has only been touched up. */
const RETOUCHED = 0.75;
/** What must be left of lines whose neighbours on both sides vouch for them. */
const REWRITTEN = 0.3;

/**
 * Whether the evidence would be enough if no other place resembled the passage. `isOnlyCopy`: the quote stood in one
 * place then, and does now.
 */
export function isCredible(passage: Passage, candidate: Candidate, isOnlyCopy: boolean): boolean {
  const { quote, before, after, paragraph, intact, score } = candidate;
  if (candidate.wasContext) return false;
  if (passage.quoteLength === 0) return isHemmedIn(candidate);
  if (likeness(quote) >= RETOUCHED && quote.found >= STRONG_EVIDENCE) return true;
  if (intact && isOnlyCopy) {
    const enough = passage.mode === "lines" ? DISTINCTIVE_LINE : SOME_EVIDENCE;
    if (quote.found >= enough || (isWhole(paragraph) && paragraph.found >= SHORTEST_HEADING)) return true;
  }
  // A passage in a tiny document, or an imported one, has little context to offer.
  if (score < Math.min(SOME_EVIDENCE, sum(before, quote, after).total * EDITED)) {
    return intact && paragraph.found >= SHORTEST_HEADING && isWhole(paragraph) && [before, after].some(isNearlyWhole);
  }
  if (passage.mode !== "lines") {
    return likeness(paragraph) >= EDITED && (likeness(quote) >= REWRITTEN || isHemmedIn(candidate));
  }
  if (intact) return isHemmedIn(candidate) || likeness(paragraph) >= EDITED || quote.found >= SOME_EVIDENCE;
  if (isHemmedIn(candidate) && [before, after].every(isNearlyWhole)) return likeness(quote) >= REWRITTEN;
  if (candidate.isBoilerplate || likeness(quote) < EDITED) return false;
  // Lines of code resemble each other more than sentences do, so an edited one needs a neighbour to vouch for it.
  return isHemmedIn(candidate) || (likeness(paragraph) >= EDITED && [before, after].some(vouches));
}

/** The same for a place that the old version shows to be where the passage was. */
export function isCredibleInPlace(candidate: Candidate): boolean {
  const { quote, paragraph, wasContext, isBoilerplate } = candidate;
  if (wasContext || isBoilerplate) return false;
  return isNearlyWhole(quote) && isPlausible(candidate) && paragraph.found >= DISTINCTIVE_LINE;
}

/** Whether a place resembles the passage at all, which is enough to record it as a rival. */
export function isPlausible({ quote, paragraph }: Candidate): boolean {
  const shares = [likeness(quote), likeness(paragraph)];
  return Math.min(...shares) >= REWRITTEN && Math.max(...shares) >= EDITED;
}

export function isNearlyWhole(part: Tally): boolean {
  return likeness(part) >= RETOUCHED;
}

function vouches(side: Side): boolean {
  return side.total > 0 && isNearlyWhole(side);
}

/** The context touches the quote on both sides, and at least half of it is left. */
function isHemmedIn({ before, after }: Candidate): boolean {
  return [before, after].every((side) => side.touches && likeness(side) >= EDITED);
}
