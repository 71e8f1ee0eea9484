import type { Nodes } from "mdast";
import type { ParseOptions } from "../../markdown/parse.ts";
import { renderSection } from "../../markdown/render.ts";
import { type RenderedText, toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { firstIndex, type Span } from "../../text/offsets.ts";

/** A node, by its place in the source. */
export interface Part extends Span {
  node: Nodes;
  /** Without its delimiters. */
  inner: Span;
  /** The types of the blocks that it is in, and its own if it is one. */
  blocks: string;
  /** Likewise for emphasis, inline code and links, the innermost last. A link's mark says where it leads. */
  marks: string[];
}

/** A rendered character that is not white space, and how it looks. */
export interface Character extends Pick<Part, "blocks" | "marks"> {
  text: string;
  sourceStart: number;
}

const LINKS = new Set<Nodes["type"]>(["link", "linkReference", "image", "imageReference"]);
const WRAPPERS = new Set<Nodes["type"]>([...LINKS, "strong", "emphasis", "delete", "inlineCode"]);
const INLINE_LEAVES = new Set<Nodes["type"]>(["text", "inlineMath", "html", "footnoteReference"]);
const LEAVES = new Set(["text", "inlineCode", "inlineMath", "code", "math", "html", "image", "imageReference"]);

/** Some Markdown: its rendered text, and what each character of that is part of. */
export class MarkdownLayout {
  readonly source: string;
  readonly rendered: RenderedText;
  /** In source order, each before those inside it. */
  readonly parts: Part[];
  /** The parts that have text between two delimiters, innermost first. */
  readonly wrappers: Part[];
  /** What stands in a line and has no text: footnote marks, tags, comments, and links and images without words. */
  readonly unseen: Part[];
  readonly #leaves: Part[];

  constructor(source: string, options: ParseOptions) {
    const { tree, value } = renderSection(source, options);
    this.source = source;
    this.rendered = value;
    this.parts = partsOf(tree, value);
    const isEmpty = (part: Part): boolean => this.textOf(part).trim() === "";
    this.wrappers = this.parts.filter((part) => WRAPPERS.has(part.node.type) && !isEmpty(part)).reverse();
    this.unseen = this.parts.filter(
      (part) => (isLink(part) || part.node.type === "html" || part.node.type === "footnoteReference") && isEmpty(part),
    );
    this.#leaves = this.parts.filter(({ node }) => LEAVES.has(node.type));
  }

  textOf(sourceSpan: Span): string {
    const { start, end } = toRenderedSpan(this.rendered, sourceSpan);
    return this.rendered.text.slice(start, end);
  }

  /** The part that holds the text at an offset of the source, or the last one before it. */
  leafAt(sourceOffset: number): Part | undefined {
    const leaves = this.#leaves;
    return leaves[firstIndex(leaves.length, (index) => (leaves[index]?.start ?? 0) > sourceOffset) - 1];
  }

  /** Of a span of the rendered text. */
  characters(from = 0, to: number = this.rendered.text.length): Character[] {
    return Array.from(this.rendered.text.slice(from, to).matchAll(/\S/g), ({ 0: text, index }) => {
      const sourceStart = toSourceSpan(this.rendered, { start: from + index, end: from + index + 1 }).start;
      const { blocks = "", marks = [] } = this.leafAt(sourceStart) ?? {};
      return { text, sourceStart, blocks, marks };
    });
  }
}

/** An image counts as one. */
export function isLink({ node }: Part): boolean {
  return LINKS.has(node.type);
}

export function isBlock({ type }: Nodes): boolean {
  return !WRAPPERS.has(type) && !INLINE_LEAVES.has(type);
}

export function isVerbatimBlock(part: Part | undefined): boolean {
  return part?.node.type === "code" || part?.node.type === "math";
}

/** The same for a link and a reference, since new words can replace either with the other. */
export function kindOf(mark: string): string {
  return mark.replace(/(?:Reference)? .*/s, "");
}

function partsOf(tree: Nodes, rendered: RenderedText): Part[] {
  const parts: Part[] = [];
  const steps: (Pick<Part, "node" | "blocks" | "marks"> & { index: number })[] = [
    { node: tree, index: 0, blocks: "", marks: [] },
  ];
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
    const blocks = isBlock(node) ? `${step.blocks}/${type}${type === "tableCell" ? index : ""}` : step.blocks;
    // A bare address has no delimiters, and is a link or not by its spelling alone.
    const isMarked = type === "inlineMath" || (WRAPPERS.has(type) && inner.start > span.start);
    const marks = isMarked ? [...step.marks, markOf(node, span, inner)] : step.marks;
    parts.push({ ...span, node, inner, blocks, marks });
    for (const [index, child] of [...children.entries()].reverse()) steps.push({ node: child, index, blocks, marks });
  }
  return parts;
}

function markOf(node: Nodes, span: Span, inner: Span): string {
  if ("identifier" in node) return `${node.type} ${node.identifier}`;
  // An address in angle brackets leads where its words say.
  return "url" in node && span.end > inner.end + 1 ? `${node.type} ${node.url} ${node.title ?? ""}` : node.type;
}

function spanOf({ position }: Nodes): Span {
  return { start: position?.start.offset ?? 0, end: position?.end.offset ?? 0 };
}
