import type { Span } from "../../text/offsets.ts";
import { type Mode, Passage } from "../compare/passage.ts";
import type { TextView } from "../document/text-view.ts";

/** Code points on each side. The cap keeps a log line readable in a diff. */
const LEAST_CONTEXT = 32;
const MOST_CONTEXT = 256;

/** The quote at `span` with enough text around it to occur only once, if the cap allows. */
export function withContext(view: TextView, span: Span, mode: Mode): Passage {
  const { text } = view;
  const exact = text.slice(span.start, span.end);
  for (let size = LEAST_CONTEXT; ; size *= 2) {
    const prefix = text.slice(reachBack(view, span.start, size), span.start);
    const suffix = text.slice(span.end, reachForward(view, span.end, size));
    const passage = new Passage({ type: "TextQuoteSelector", exact, prefix, suffix }, mode);
    if (size * 2 > MOST_CONTEXT || passage.wholeCopiesIn(view.index)?.length === 1) return passage;
  }
}

export function splitsSurrogatePair(text: string, offset: number): boolean {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff;
}

/** `size` code points back, and on to the start of a word that this would cut. */
function reachBack({ text, index: { words } }: TextView, from: number, size: number): number {
  let at = from;
  for (let count = 0; count < size && at > 0; count++) at -= splitsSurrogatePair(text, at - 1) ? 2 : 1;
  const word = words.firstEndingAfter(at);
  return word < words.count ? Math.min(at, words.start(word)) : at;
}

function reachForward({ text, index: { words } }: TextView, from: number, size: number): number {
  let at = from;
  for (let count = 0; count < size && at < text.length; count++) at += splitsSurrogatePair(text, at + 1) ? 2 : 1;
  const word = words.firstEndingAfter(at);
  return word < words.count && words.start(word) < at ? words.end(word) : at;
}
