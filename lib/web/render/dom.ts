type Attributes = Record<string, string | number | undefined>;

export function element(tag: string, attributes: Attributes = {}, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

export function closest(node: EventTarget | null, selector: string): HTMLElement | null {
  const start = node instanceof Element ? node : node instanceof Node ? node.parentElement : null;
  return start?.closest(selector) ?? null;
}

/** An empty line has no box of its own, so its row stands in. */
export function boxOf(range: Range): DOMRect {
  const box = range.getBoundingClientRect();
  return box.height > 0
    ? box
    : (closest(range.startContainer, "details:not([open]), .row")?.getBoundingClientRect() ?? box);
}
