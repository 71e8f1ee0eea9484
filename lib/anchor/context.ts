import type { Span } from "./offsets.ts";
import { type Mode, Passage } from "./passage.ts";
import type { TextView } from "./text-view.ts";

/** Code points on each side. The cap keeps a log line readable in a diff. */
const LEAST_CONTEXT = 32;
const MOST_CONTEXT = 256;
/** How much further to look for the end of a word. Chinese and Japanese may have none. */
const LONGEST_WORD = 24;

const WORD_AT_END = new RegExp(String.raw`[\p{L}\p{N}\p{M}]{0,${LONGEST_WORD}}$`, "u");
const WORD_AT_START = new RegExp(String.raw`^[\p{L}\p{N}\p{M}]{0,${LONGEST_WORD}}`, "u");

/** The quote at `span` with enough text around it to occur only once, if the cap allows. */
export function withContext(view: TextView, span: Span, mode: Mode): Passage {
  const { text } = view;
  const exact = text.slice(span.start, span.end);
  for (let size = LEAST_CONTEXT; ; size *= 2) {
    const prefix = text.slice(reachBack(text, span.start, size), span.start);
    const suffix = text.slice(span.end, reachForward(text, span.end, size));
    const passage = new Passage({ type: "TextQuoteSelector", exact, prefix, suffix }, mode);
    if (size * 2 > MOST_CONTEXT || passage.wholeCopiesIn(view.index)?.length === 1) return passage;
  }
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
