import type { Element, ElementContent, Nodes, Properties } from "hast";
import { toHast } from "mdast-util-to-hast";
import { prepareForDisplay } from "../../markdown/display.ts";
import { parseMarkdown } from "../../markdown/parse.ts";
import { visibleHtml } from "../../markdown/visible-html.ts";
import { MarginError } from "../../model/errors.ts";
import type { Span } from "../../text/offsets.ts";

type Child = ElementContent | string | false | undefined;

/** Users' words reach the page only as text nodes and attribute values, which the serialiser escapes. */
export function element(tagName: string, properties: Properties, children: readonly Child[] = []): Element {
  const nodes = children.flatMap((child) => (typeof child === "string" ? textNode(child) : child || []));
  return { type: "element", tagName, properties, children: nodes };
}

export function textNode(value: string): ElementContent {
  return { type: "text", value };
}

/** Where a node of a Markdown or HTML tree is in the source. */
export function spanOfNode({ position }: Pick<Nodes, "position">): Span | undefined {
  const [start, end] = [position?.start.offset, position?.end.offset];
  return start === undefined || end === undefined ? undefined : { start, end };
}

export function isSafeAddress(address: unknown): boolean {
  return /^(?:https?:\/\/|mailto:)/i.test(String(address));
}

/**
 * Markdown as blocks that run nothing and load nothing: images become their descriptions, HTML plain text, and math its source.
 * `idPrefix` keeps the footnotes of one text apart from another's. Undefined for Markdown that is past a limit.
 */
export function renderBlocks(source: string, idPrefix: string, tags: "shown" | "hidden"): Element[] | undefined {
  const sourceOf = (tagName: string, { position }: Pick<Nodes, "position">): Element => {
    const value = source.slice(position?.start.offset, position?.end.offset);
    return { ...element(tagName, {}, [{ type: "text", value, position }]), position };
  };
  try {
    const tree = toHast(prepareForDisplay(parseMarkdown(source)), {
      clobberPrefix: idPrefix,
      handlers: {
        math: (_state, node) => sourceOf("pre", node),
        inlineMath: (_state, node) => sourceOf("span", node),
        html: (_state, { value, position }, parent) => {
          const shown = tags === "shown" ? value : withoutTags(value);
          return { ...element(parent?.type === "root" ? "p" : "span", {}, [shown]), position };
        },
      },
    });
    disarm(tree, idPrefix);
    const blocks = tree.type === "root" ? tree.children.filter((node) => node.type === "element") : [];
    // A block runs from right to left if its first letter does.
    for (const { tagName, properties } of blocks) if (tagName !== "pre") properties.dir = "auto";
    return blocks;
  } catch (error) {
    // Emphasis can nest deeper than calls can.
    if (error instanceof MarginError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function withoutTags(html: string): string {
  return Array.from(visibleHtml(html), ({ type, start, end }) =>
    type === "gap" ? " " : type === "entity" ? decoded(html.slice(start, end)) : html.slice(start, end),
  ).join("");
}

function decoded(entity: string): string {
  const [paragraph] = parseMarkdown(entity).children;
  const [text] = paragraph?.type === "paragraph" ? paragraph.children : [];
  return text?.type === "text" ? text.value : entity;
}

function disarm(node: Nodes, idPrefix: string): void {
  if (node.type === "element") {
    const { tagName, properties } = node;
    if (tagName === "img")
      Object.assign(node, element("span", { className: ["image"] }, [String(properties.alt || "image")]));
    if (tagName === "a" && !isSafeAddress(properties.href) && !String(properties.href).startsWith(`#${idPrefix}`))
      delete properties.href;
    if (properties.id === "footnote-label") delete properties.id;
    delete properties.ariaDescribedBy;
  }
  if ("children" in node) for (const child of node.children) disarm(child, idPrefix);
}
