import type { Nodes } from "mdast";
import { parseMarkdown } from "../../markdown/parse.ts";
import { renderMarkdown } from "../../markdown/render.ts";
import { type RenderedText, toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { firstIndex, type Span } from "../../text/offsets.ts";

/** A node, by its place in the source. */
export interface Part extends Span {
  type: Nodes["type"];
  /** Without its delimiters. */
  inner: Span;
  /** The types of the blocks that it is in, and its own if it is one. */
  blocks: string;
  /** Likewise for emphasis, links and inline code. */
  marks: string;
}

const WRAPPERS = new Set<Nodes["type"]>([
  "strong",
  "emphasis",
  "delete",
  "link",
  "linkReference",
  "image",
  "imageReference",
  "inlineCode",
]);
const LEAVES = new Set<Nodes["type"]>(["text", "inlineCode", "code", "html", "image", "imageReference"]);

/** Some Markdown: its rendered text, and what each character of that is part of. */
export class MarkdownLayout {
  readonly source: string;
  readonly rendered: RenderedText;
  /** In source order, each before those inside it. */
  readonly parts: Part[];
  /** The parts that have text between two delimiters, innermost first. */
  readonly wrappers: Part[];
  readonly #leaves: Part[];

  constructor(source: string) {
    this.source = source;
    this.rendered = renderMarkdown(source);
    this.parts = partsOf(parseMarkdown(source), this.rendered);
    this.wrappers = this.parts.filter(({ type }) => WRAPPERS.has(type)).reverse();
    this.#leaves = this.parts.filter(({ type }) => LEAVES.has(type));
  }

  /** The part that holds the text at an offset of the source, or the last one before it. */
  leafAt(sourceOffset: number): Part | undefined {
    const leaves = this.#leaves;
    return leaves[firstIndex(leaves.length, (index) => (leaves[index]?.start ?? 0) > sourceOffset) - 1];
  }

  /** Each rendered character that is not white space, with how it looks. */
  characters(from = 0, to: number = this.rendered.text.length): { text: string; look: string }[] {
    return Array.from(this.rendered.text.slice(from, to).matchAll(/\S/g), ({ 0: text, index }) => {
      const leaf = this.leafAt(toSourceSpan(this.rendered, { start: from + index, end: from + index + 1 }).start);
      return { text, look: `${leaf?.blocks}:${leaf?.marks}` };
    });
  }
}

/** The top-level blocks of a document, and the lines that give its reference links and footnotes their meaning. */
export function outline(source: string): { blocks: Span[]; definitions: string } {
  const tree = parseMarkdown(source);
  const definitions: string[] = [];
  const waiting: Nodes[] = [tree];
  for (const node of waiting) {
    if (node.type === "definition") definitions.push(`[${node.identifier}]: x\n\n`);
    if (node.type === "footnoteDefinition") definitions.push(`[^${node.identifier}]: x\n\n`);
    if ("children" in node && node.type !== "paragraph") for (const child of node.children) waiting.push(child);
  }
  return { blocks: tree.children.map(spanOf), definitions: definitions.join("") };
}

function partsOf(tree: Nodes, rendered: RenderedText): Part[] {
  const parts: Part[] = [];
  const steps = [{ node: tree, index: 0, blocks: "", marks: "" }];
  for (let step = steps.pop(); step; step = steps.pop()) {
    const { node, index } = step;
    const { type } = node;
    const children = "children" in node ? node.children : [];
    const [first, last] = [children[0], children.at(-1)];
    const span = spanOf(node);
    const inner =
      first && last
        ? { start: spanOf(first).start, end: spanOf(last).end }
        : toSourceSpan(rendered, toRenderedSpan(rendered, span));
    const isBlock = !WRAPPERS.has(type) && type !== "text" && type !== "html";
    const blocks = isBlock ? `${step.blocks}/${type}${type === "tableCell" ? index : ""}` : step.blocks;
    // A bare address has no delimiters, and is a link or not by its spelling alone.
    const marks = WRAPPERS.has(type) && inner.start > span.start ? `${step.marks}/${type}` : step.marks;
    parts.push({ ...span, type, inner, blocks, marks });
    for (const [index, child] of [...children.entries()].reverse()) steps.push({ node: child, index, blocks, marks });
  }
  return parts;
}

function spanOf({ position }: Nodes): Span {
  return { start: position?.start.offset ?? 0, end: position?.end.offset ?? 0 };
}
