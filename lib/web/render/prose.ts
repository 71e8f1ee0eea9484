import type { Markup } from "../../markdown/markup/nodes.ts";
import type { Span } from "../../text/offsets.ts";
import { element } from "./dom.ts";
import { safeElement } from "./safe-elements.ts";
import { TextMap } from "./text-map.ts";

export interface Prose {
  element: HTMLElement;
  map: TextMap;
  /** Each `<a id>`, and where its tag is in the source. */
  anchors: Map<HTMLElement, Span>;
}

/** `path` is the document that relative links start from. */
export function buildProse(markup: readonly Markup[], path: string): Prose {
  const prose: Prose = { element: element("div", { class: "prose" }), map: new TextMap(), anchors: new Map() };
  const build = (node: Markup): Node | string => {
    if (typeof node === "string") return node;
    if (Array.isArray(node)) return prose.map.add(new Text(node[0]), { start: node[1], end: node[2] });
    const { tag, attributes, className, span, children } = node;
    const made = safeElement(tag, new Map(attributes), path);
    if (className) made.className = className;
    if (span && tag === "img") prose.map.add(made, span);
    else if (span && made.id) prose.anchors.set(made, span);
    for (const child of children) made.append(build(child));
    return made;
  };
  for (const node of markup) prose.element.append(build(node));
  return prose;
}
