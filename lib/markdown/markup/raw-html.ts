import type { Span } from "../../text/offsets.ts";
import { type Markup, type MarkupElement, SAFE_TAGS } from "./nodes.ts";

export interface Tag extends Span {
  /** Empty for a comment, a script or a style. */
  name: string;
  isClosing: boolean;
  attributes: [name: string, value: string][];
}

const TAG =
  /<!--[\s\S]*?(?:-->|$)|<(script|style)(?=[\s>])[\s\S]*?(?:<\/\1\s*>|$)|<(\/?)([a-z][a-z\d-]*)((?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*)>?/gi;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

/** The tags in a stretch of raw HTML that has no visible text. Markdown cuts HTML up, so they need not balance. */
export function tagsIn(source: string, { start, end }: Span): Tag[] {
  return Array.from(
    source.slice(start, end).matchAll(TAG),
    ({ 0: whole, 2: slash, 3: name = "", 4: rest = "", index }) => ({
      name: name.toLowerCase(),
      isClosing: slash === "/",
      attributes: Array.from(rest.matchAll(ATTRIBUTE), ([, key = "", double, single, bare]) => [
        key.toLowerCase(),
        (double ?? single ?? bare ?? "").replaceAll("&amp;", "&"),
      ]),
      start: start + index,
      end: start + index + whole.length,
    }),
  );
}

const EMPTY = new Set(["br", "hr", "img"]);
const END_IS_OPTIONAL = new Set(["dd", "dt", "li", "p", "td", "th", "tr"]);
/** Tags that are never closed must not nest until a stack overflows. */
const MAX_DEPTH = 50;

/** The raw elements that are open within one Markdown element, which closes them all when it ends. */
export class OpenElements {
  readonly outermost: Markup[] = [];
  readonly #open: MarkupElement[] = [];

  append(node: Markup): void {
    (this.#open.at(-1)?.children ?? this.outermost).push(node);
  }

  meet({ name, isClosing, attributes, start, end }: Tag): void {
    if (isClosing || (END_IS_OPTIONAL.has(name) && this.#open.at(-1)?.tag === name)) this.#close(name);
    if (isClosing || !SAFE_TAGS.has(name)) return;
    const element: MarkupElement = {
      tag: name,
      attributes,
      children: [],
      span: name === "a" ? { start, end } : undefined,
    };
    this.append(element);
    if (!EMPTY.has(name) && this.#open.length < MAX_DEPTH) this.#open.push(element);
  }

  #close(name: string): void {
    const index = this.#open.findLastIndex(({ tag }) => tag === name);
    if (index >= 0) this.#open.length = index;
  }
}
