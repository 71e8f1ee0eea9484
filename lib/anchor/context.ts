import { occurrences } from "./fold.ts";
import type { Span } from "./offsets.ts";
import type { TextView } from "./text-view.ts";

/** Code points on each side, tried in turn. The last is a cap that keeps a log line readable in a diff. */
const CONTEXT_SIZES = [32, 64, 128, 256];
/** How much further to look for the end of a word. Chinese and Japanese may have none. */
const LONGEST_WORD = 24;

const WORD_AT_END = new RegExp(String.raw`[\p{L}\p{N}\p{M}]{0,${LONGEST_WORD}}$`, "u");
const WORD_AT_START = new RegExp(String.raw`^[\p{L}\p{N}\p{M}]{0,${LONGEST_WORD}}`, "u");

/** `span` with enough text around it to occur only once, if the cap allows. */
export function withContext(view: TextView, span: Span): Span {
  let wide = span;
  for (const size of CONTEXT_SIZES) {
    wide = { start: reachBack(view.text, span.start, size), end: reachForward(view.text, span.end, size) };
    const { start, end } = view.toFolded(wide);
    if (occurrences(view.folded, view.folded.slice(start, end), 2).length < 2) break;
  }
  return wide;
}

export function splitsSurrogatePair(text: string, offset: number): boolean {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff;
}

function reachBack(text: string, from: number, size: number): number {
  let at = from;
  for (let count = 0; count < size && at > 0; count++) at -= splitsSurrogatePair(text, at - 1) ? 2 : 1;
  if (!wordAfter(text, at)) return at;
  return at - (WORD_AT_END.exec(text.slice(Math.max(0, at - LONGEST_WORD * 2), at))?.[0].length ?? 0);
}

function reachForward(text: string, from: number, size: number): number {
  let at = from;
  for (let count = 0; count < size && at < text.length; count++) at += splitsSurrogatePair(text, at + 1) ? 2 : 1;
  return /\s/.test(text.charAt(at - 1)) ? at : at + wordAfter(text, at).length;
}

function wordAfter(text: string, at: number): string {
  return WORD_AT_START.exec(text.slice(at, at + LONGEST_WORD * 2))?.[0] ?? "";
}
