import type { Element, ElementContent } from "hast";
import type { Span } from "../../text/offsets.ts";
import { element, spanOfNode, textNode } from "./html-tree.ts";

/** A passage of the source, and the id of its thread. */
export interface Mark extends Span {
  id: string;
}

const ENTITY = /&#?[a-z\d]{1,32};/iy;

/** Wraps the text of a rendered block that comes from marked parts of the source. */
export function highlight(node: Element, source: string, marks: readonly Mark[], isInLink = false): void {
  const own = spanOfNode(node);
  const within = own ? marks.filter(({ start, end }) => start < own.end && end > own.start) : marks;
  if (within.length === 0) return;
  const inLink = isInLink || node.tagName === "a";
  node.children = node.children.flatMap((child) => {
    if (child.type === "element") highlight(child, source, within, inLink);
    // Text in a code block or an image has no position of its own.
    const span = spanOfNode(child) ?? (node.children.length === 1 ? own && afterFence(source, own) : undefined);
    if (child.type !== "text" || !span) return child;
    const offsets = sourceOffsets(child.value, source, span);
    return markedText(child.value, (index) => offsets[index] ?? -1, within, inLink);
  });
}

/** Text in pieces, of which those in a passage lead to its thread. Where passages overlap, the shortest wins. */
export function markedText(
  text: string,
  offsetOf: (index: number) => number,
  marks: readonly Mark[],
  isInLink = false,
): ElementContent[] {
  const shortestFirst = marks.toSorted((a, b) => a.end - a.start - (b.end - b.start));
  const markAt = (index: number): Mark | undefined =>
    shortestFirst.find(({ start, end }) => start <= offsetOf(index) && offsetOf(index) < end);
  const pieces: ElementContent[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    const mark = markAt(start);
    do end++;
    while (end < text.length && markAt(end) === mark);
    const piece = text.slice(start, end);
    if (!mark) pieces.push(textNode(piece));
    else pieces.push(element("mark", {}, [isInLink ? piece : element("a", { href: `#${mark.id}` }, [piece])]));
  }
  return pieces;
}

function afterFence(source: string, span: Span): Span {
  const isFenced = /^(?:```[^`\n]*\n|~~~|````)/.test(source.slice(span.start, span.start + 200));
  return isFenced ? { start: source.indexOf("\n", span.start) + 1 || span.start, end: span.end } : span;
}

/** Rendered text is its source less escapes, entities and the prefixes of lines, so each character is found in turn. */
function sourceOffsets(text: string, source: string, { start, end }: Span): number[] {
  const written = source.slice(start, end);
  let at = 0;
  return Array.from({ length: text.length }, (_, index) => {
    ENTITY.lastIndex = at;
    const entity = ENTITY.exec(written)?.[0];
    const isEntity = entity !== undefined && !text.startsWith(entity, index);
    const found = isEntity ? at : written.indexOf(text.charAt(index), at);
    if (found < 0) return start + Math.max(0, at - 1);
    at = found + (isEntity ? entity.length : 1);
    return start + found;
  });
}
