import type { Nodes } from "mdast";
import type { Span } from "../text/offsets.ts";
import { parseMarkdown } from "./parse.ts";
import { parseInSections } from "./sections.ts";

const HIDING_TAG =
  /<(?:(template|noscript|title)(?=[\s>])|([a-z][a-z\d-]*)(?=[^<>]*(?:\shidden[\s=>]|display:\s*none)))/gi;

/** The source of what is in the rendered text, and yet not on the page: descriptions of images, and hidden elements. */
export function unseenSpans(source: string): Span[] {
  const sections = parseInSections(source, (text, options) => {
    const tree = parseMarkdown(text, options);
    return { tree, value: tree };
  });
  const spans: Span[] = [];
  for (const { start: shift, value: tree } of sections) {
    const nodes: Nodes[] = [tree];
    for (const node of nodes) {
      const [start, end] = [shift + (node.position?.start.offset ?? 0), shift + (node.position?.end.offset ?? 0)];
      if (node.type === "image" || node.type === "imageReference") spans.push({ start, end });
      for (const tag of node.type === "html" ? source.slice(start, end).matchAll(HIDING_TAG) : []) {
        const close = source.indexOf(`</${tag[1] ?? tag[2]}`, start + tag.index);
        if (close >= 0) spans.push({ start: start + tag.index, end: close });
      }
      if ("children" in node) for (const child of node.children) nodes.push(child);
    }
  }
  return spans;
}
