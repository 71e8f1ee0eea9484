import type { Markup, MarkupElement } from "../../markdown/markup/nodes.ts";
import { hasChange } from "../../markdown/markup/tracked-blocks.ts";
import type { Span } from "../../text/offsets.ts";
import { element } from "./dom.ts";
import { drawDiagram, drawFormula } from "./figures.ts";
import { safeElement } from "./safe-elements.ts";
import { TextMap } from "./text-map.ts";

export interface Prose {
  element: HTMLElement;
  /** The document that relative links start from. */
  path: string;
  map: TextMap;
  /** In tracked changes: of the removed text, into the old source. */
  oldMap: TextMap;
  /** The commit that removed images are in. */
  base?: string;
  /** Each `<a id>`, and where its tag is in the source. */
  anchors: Map<HTMLElement, Span>;
}

export function emptyProse(path: string): Prose {
  const root = element("div", { class: "prose" });
  return { element: root, path, map: new TextMap(), oldMap: new TextMap(), anchors: new Map() };
}

export function buildProse(markup: readonly Markup[], path: string): Prose {
  const prose = emptyProse(path);
  for (const node of markup) prose.element.append(buildBlock(prose, node));
  return prose;
}

/** A block runs from right to left if its first letter does. */
export function buildBlock(prose: Prose, node: Markup, map = prose.map): Node | string {
  const made = build(prose, node, map);
  if (made instanceof HTMLElement) made.dir ||= "auto";
  return made;
}

function build(prose: Prose, node: Markup, outerMap: TextMap): Node | string {
  if (typeof node === "string") return node;
  if (Array.isArray(node)) return outerMap.add(new Text(node[0]), { start: node[1], end: node[2] });
  const { tag, attributes, className, change, span, tex, language, children } = node;
  const map = change === "removed" ? prose.oldMap : outerMap;
  const made = safeElement(tag, new Map(attributes), prose.path, map === prose.oldMap ? prose.base : undefined);
  if (className) made.className = className;
  if (change) made.dataset.change = change;
  if (span && tex !== undefined) {
    made.append(sourceOf(node));
    drawFormula(map.add(made, span, sourceOf(node)), tex, className === "math-display");
  } else {
    if (span && tag === "img") map.add(made, span);
    else if (span && made.id) prose.anchors.set(made, span);
    for (const child of children) made.append(build(prose, child, map));
  }
  if (made instanceof HTMLDetailsElement && hasChange(node)) made.open = true;
  if (change === "removed") for (const each of [prose.map, prose.oldMap]) each.interrupt();
  return language === "mermaid" ? drawDiagram(made, sourceOf(node, "added"), sourceOf(node, "removed")) : made;
}

function sourceOf({ children }: MarkupElement, without?: MarkupElement["change"]): string {
  const texts = children.map((child) => {
    if (typeof child === "string") return child;
    if (Array.isArray(child)) return child[0];
    return without && child.change === without ? "" : sourceOf(child, without);
  });
  return texts.join("");
}
