import { type Candidate, likeness, sum } from "./measure.ts";
import type { Passage } from "./passage.ts";

// Weights are about letters. Shares go from 0 to 1.

/** Four or five words. Two paragraphs on one subject share less than this by chance. */
const SOME_EVIDENCE = 24;
/** Eight or nine words. So much text that is found once is the same text, wherever it stands. */
const STRONG_EVIDENCE = 40;
/** Below this share, text has been replaced rather than edited. */
const EDITED = 0.5;
/** From this share, text has only been touched up. */
const RETOUCHED = 0.75;
/** What must be left of lines whose neighbours on both sides vouch for them. */
const REWRITTEN = 0.3;

/** Whether the evidence would be enough if no other place resembled the passage. */
export function isCredible(passage: Passage, candidate: Candidate): boolean {
  const { quote, before, after, intact, score } = candidate;
  const whole = sum(before, quote, after);
  if (whole.found === whole.total) return true;
  if (passage.quoteLength === 0) return isHemmedIn(candidate);
  if (intact && quote.found >= STRONG_EVIDENCE) return true;
  const paragraph = sum(before.own, quote, after.own);
  // A passage in a tiny document, or an imported one, has little context to offer.
  const isEnough = score >= Math.min(SOME_EVIDENCE, whole.total * EDITED);
  if (!isEnough) return false;

  if (passage.mode === "lines") {
    if (isHemmedIn(candidate)) return likeness(quote) >= REWRITTEN;
    if (likeness(quote) >= RETOUCHED && quote.found >= STRONG_EVIDENCE) return true;
    if (intact && quote.found >= SOME_EVIDENCE) return true;
    return likeness(quote) >= EDITED && likeness(paragraph) >= EDITED;
  }
  if (likeness(quote) >= RETOUCHED && quote.found >= STRONG_EVIDENCE) return true;
  if (likeness(quote) < REWRITTEN && !isHemmedIn(candidate)) return false;
  return likeness(paragraph) >= EDITED;
}

/** Whether the old version could make a candidate credible, by showing that it stands where the passage stood. */
export function isPlausible({ quote, before, after }: Candidate): boolean {
  return likeness(quote) >= EDITED && likeness(sum(before.own, quote, after.own)) >= REWRITTEN;
}

function isHemmedIn({ before, after }: Candidate): boolean {
  return [before, after].every((side) => side.touches && likeness(side) >= EDITED);
}
