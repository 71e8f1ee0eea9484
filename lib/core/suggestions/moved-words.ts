import { toRenderedSpan } from "../../markdown/rendered-text.ts";
import { occurrences } from "../../text/normalize.ts";
import { isWithin, overlaps, type Span } from "../../text/offsets.ts";
import { type Change, joinChanges } from "./changed-words.ts";
import { applyEdit, type Edit } from "./editable-text.ts";
import { type Intent, inSuggestion, intentOf, type Surroundings } from "./intent.ts";
import type { MarkdownLayout, Part } from "./markdown-layout.ts";

/** An edit of the suggestion that gives some words the source that they had in another place of the passage. */
export interface Move extends Edit {
  from: Part;
}

/** In order. Without these, two links that change places would each keep the other's address. */
export function movesIn(before: MarkdownLayout, { passage, suggestion, changes, alone }: Intent): Move[] {
  const moves: Move[] = [];
  for (const from of before.wrappers.toReversed()) {
    const { start } = toRenderedSpan(before.rendered, from);
    const old = { start, end: start + before.textOf(from).trimEnd().length };
    if (!isWithin(old, passage) || !changes.some((change) => overlaps(change, old))) continue;
    const [place, second] = placesOf(before.textOf(from), suggestion).filter((span) =>
      changes.some((change) => !overlaps(change, old) && overlaps(inSuggestion(change), span)),
    );
    if (!place || second || [...alone.wrappers, ...moves].some((taken) => overlaps(taken, place))) continue;
    moves.push({ ...place, from, text: before.source.slice(from.start, from.end).replace(/\n[ \t>]*/g, " ") });
  }
  return moves.sort((a, b) => a.start - b.start);
}

/** Where some whole words stand in a text, however it is wrapped. */
export function placesOf(phrase: string, text: string): Span[] {
  const words = phrase.trim().replace(/\s+/g, " ");
  return occurrences(text.replace(/\s/g, " "), words)
    .map((start) => ({ start, end: start + words.length }))
    .filter(({ start, end }) => !/\w/.test(text.charAt(start - 1) + text.charAt(end)));
}

/** The changes that hold the moved words become one, with their source in it. */
export function withMove(intent: Intent, move: Move, surroundings: Surroundings): Intent {
  const { passage, suggestion, changes } = intent;
  const holds = (change: Change): boolean => overlaps(inSuggestion(change), move);
  const [from, to] = [changes.findIndex(holds), changes.findLastIndex(holds)];
  const [first, last] = [changes[from], changes[to]];
  const joined = first && last && joinChanges(first, last, suggestion);
  if (!joined || !isWithin(move, inSuggestion(joined))) return intent;
  const text = applyEdit(joined.text, { ...move, start: move.start - joined.at, end: move.end - joined.at });
  const later = changes
    .slice(to + 1)
    .map((change) => ({ ...change, at: change.at + text.length - joined.text.length }));
  return intentOf(
    passage,
    applyEdit(suggestion, move),
    [...changes.slice(0, from), { ...joined, text }, ...later],
    surroundings,
  );
}
