import type { Element, Nodes } from "hast";
import { toHast } from "mdast-util-to-hast";
import type { Span } from "../../anchor/offsets.ts";
import { appendCode, type Tokenize } from "./code-text.ts";
import { element } from "./dom.ts";
import { type ParsedMarkdown, parseWithText } from "./markdown-tree.ts";
import { OpenElements, tagsIn } from "./raw-html.ts";
import { safeElement } from "./safe-elements.ts";
import { TextMap } from "./text-map.ts";

interface Options {
  /** The document that relative links start from. */
  path: string;
  tokenize?: Tokenize;
}

export interface RenderedMarkdown {
  element: HTMLElement;
  map: TextMap;
  /** Each `<a id>`, and where its tag is in the source. */
  anchors: Map<HTMLElement, Span>;
}

/** Throws when the source is past a limit. */
export function renderMarkdown(source: string, options: Options): RenderedMarkdown {
  return new Builder(source, options).build();
}

/** The tree gives the elements. Every word comes from the pieces, so each is tied to its place in the source. */
class Builder {
  readonly #source: string;
  readonly #options: Options;
  readonly #parsed: ParsedMarkdown;
  readonly #map = new TextMap();
  readonly #anchors = new Map<HTMLElement, Span>();

  constructor(source: string, options: Options) {
    this.#source = source;
    this.#options = options;
    this.#parsed = parseWithText(source);
  }

  build(): RenderedMarkdown {
    const root = element("div", { class: "prose" });
    this.#children(root, toHast(this.#parsed.tree, { allowDangerousHtml: true, clobberPrefix: "" }));
    return { element: root, map: this.#map, anchors: this.#anchors };
  }

  #children(parent: HTMLElement, of: Nodes): void {
    const open = new OpenElements(parent);
    for (const node of "children" in of ? of.children : []) {
      const span = spanOf(node);
      if (node.type === "element") open.current.append(this.#element(node));
      else if (node.type === "raw" && span) this.#raw(open, span);
      else if (node.type === "text" && span) open.current.append(...this.#text(span));
      else if (node.type === "text" && node.value.trim() !== "") open.current.append(node.value);
    }
  }

  #element(node: Element): HTMLElement {
    const { tagName, properties } = node;
    if (tagName === "input") return checkbox(properties.checked === true);
    const given = new Map(
      Object.entries(properties).flatMap(([name, value]) =>
        value === undefined || value === null ? [] : [[name, String(value)]],
      ),
    );
    const made = safeElement(tagName, given, this.#options.path) ?? element("span");
    const span = spanOf(node);
    if (tagName === "pre" && span) made.append(this.#code(node, span));
    else if (tagName === "img" && span) this.#map.add(made, span);
    else this.#children(made, node);
    // These classes are the converter's own, for task lists and footnotes.
    if (given.has("className")) made.className = given.get("className") ?? "";
    return made;
  }

  #text(span: Span): Text[] {
    return this.#parsed.piecesIn(span).map((piece) => this.#map.add(new Text(piece.text), piece));
  }

  #code({ children: [inner] }: Element, span: Span): HTMLElement {
    const language = inner?.type === "element" ? String(inner.properties.className ?? "").replace("language-", "") : "";
    const pieces = this.#parsed.piecesIn(span);
    const text = pieces.map((piece) => piece.text).join("");
    const tokens = this.#options.tokenize?.(language, text) ?? [];
    const code = element("code");
    let offset = 0;
    for (const piece of pieces) {
      const shift = piece.start - offset;
      appendCode(code, { start: offset, end: offset + piece.text.length }, tokens, ({ start, end }) =>
        this.#map.add(new Text(text.slice(start, end)), { start: start + shift, end: end + shift }),
      );
      offset += piece.text.length;
    }
    return code;
  }

  #raw(open: OpenElements, span: Span): void {
    let done = span.start;
    for (const piece of this.#parsed.piecesIn(span)) {
      this.#markup(open, { start: done, end: piece.start });
      open.current.append(this.#map.add(new Text(piece.text), piece));
      done = piece.end;
    }
    this.#markup(open, { start: done, end: span.end });
  }

  #markup(open: OpenElements, { start, end }: Span): void {
    const markup = this.#source.slice(start, end);
    const keepSpace = (between: string): void => open.current.append(between.replace(/\S/g, ""));
    let done = 0;
    for (const tag of tagsIn(markup)) {
      keepSpace(markup.slice(done, tag.start));
      done = tag.end;
      if (tag.isClosing) open.close(tag.name);
      const made = tag.isClosing ? undefined : safeElement(tag.name, tag.attributes, this.#options.path);
      if (made) open.open(made, tag.name);
      if (made?.id && tag.name === "a") this.#anchors.set(made, { start: start + tag.start, end: start + tag.end });
    }
    keepSpace(markup.slice(done));
  }
}

function spanOf({ position }: Nodes): Span | undefined {
  return position && { start: position.start.offset ?? 0, end: position.end.offset ?? 0 };
}

function checkbox(isChecked: boolean): HTMLElement {
  const label = isChecked ? "Done" : "To do";
  return element("input", { type: "checkbox", disabled: "", checked: isChecked ? "" : undefined, "aria-label": label });
}
