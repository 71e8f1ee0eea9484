import { overlaps, type Span } from "../../text/offsets.ts";
import { type Change, joinChanges } from "./changed-words.ts";
import { placesOf } from "./moved-words.ts";

const WORD = /[\p{L}\p{N}]/u;
/** A link still passes to its new words if at most so many words beside it, all on one side, were rewritten too. */
const MAX_REWRITTEN_BESIDE = 2;

/**
 * A link or a code span passes to the words that take its place. Amid words that were all rewritten, nothing tells which
 * those are, unless they were replaced one for one. Such changes become one, so the markup goes with its words.
 */
export function withRewritesJoined(
  changes: readonly Change[],
  before: string,
  after: string,
  marked: Span[],
): Change[] {
  const runs: Change[][] = [];
  for (const change of changes) {
    const run = runs.at(-1) ?? [];
    const between = before.slice(run.at(-1)?.end, change.start);
    if (run.length > 0 && !WORD.test(between) && !/[\f\t]/.test(between)) run.push(change);
    else runs.push([change]);
  }
  return runs.flatMap((run) => {
    const whole = run.reduce((first, next) => joinChanges(first, next, after));
    if (run.every(({ start, end, text }) => countSpaces(before.slice(start, end)) === countSpaces(text))) return run;
    const isSweptAway = ({ start, end }: Span): boolean => {
      const [left, right] = [countWords(before.slice(whole.start, start)), countWords(before.slice(end, whole.end))];
      const staysInPart = WORD.test(before.slice(start, whole.start) + before.slice(whole.end, end));
      const isAmid = Math.min(left, right) > 0 || left + right > MAX_REWRITTEN_BESIDE;
      return isAmid && !staysInPart && placesOf(before.slice(start, end), whole.text).length === 0;
    };
    return marked.some((span) => overlaps(span, whole) && isSweptAway(span)) ? whole : run;
  });
}

function countSpaces(text: string): number {
  return text.match(/\s+/g)?.length ?? 0;
}

function countWords(text: string): number {
  return text.split(/\s/).filter((part) => WORD.test(part)).length;
}
