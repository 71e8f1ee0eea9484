import type { Span } from "../../anchor/offsets.ts";

/** `start` and `end` are in the markup that was scanned. */
export interface Tag extends Span {
  name: string;
  isClosing: boolean;
  attributes: Map<string, string>;
}

const TAG =
  /<!--[\s\S]*?(?:-->|$)|<(script|style)(?=[\s>])[\s\S]*?(?:<\/\1\s*>|$)|<(\/?)([a-z][a-z\d-]*)((?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*)>?/gi;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

/** The tags in a stretch of raw HTML that has no visible text. Markdown cuts HTML up, so they need not balance. */
export function tagsIn(markup: string): Tag[] {
  return Array.from(markup.matchAll(TAG)).flatMap(({ 0: whole, 2: slash, 3: name, 4: rest = "", index }) => {
    if (!name) return [];
    const attributes = new Map(
      Array.from(rest.matchAll(ATTRIBUTE), ([, key = "", double, single, bare]) => [
        key.toLowerCase(),
        (double ?? single ?? bare ?? "").replaceAll("&amp;", "&"),
      ]),
    );
    return { name: name.toLowerCase(), isClosing: slash === "/", attributes, start: index, end: index + whole.length };
  });
}

const EMPTY = new Set(["br", "hr", "img"]);
const END_IS_OPTIONAL = new Set(["dd", "dt", "li", "p", "td", "th", "tr"]);

/** The raw elements that are open within one Markdown element, which closes them all when it ends. */
export class OpenElements {
  readonly #stack: HTMLElement[];

  constructor(parent: HTMLElement) {
    this.#stack = [parent];
  }

  get current(): HTMLElement {
    return this.#stack.at(-1) as HTMLElement;
  }

  open(element: HTMLElement, name: string): void {
    if (END_IS_OPTIONAL.has(name) && this.current.localName === name) this.close(name);
    this.current.append(element);
    if (!EMPTY.has(name)) this.#stack.push(element);
  }

  close(name: string): void {
    const index = this.#stack.findLastIndex(({ localName }) => localName === name);
    if (index > 0) this.#stack.length = index;
  }
}
