import { append, type DerivedText, fromOrigin, type Span, toOrigin } from "../text/offsets.ts";

/** `start` and `end` are in the rendered text. */
export interface Block extends Span {
  type: "paragraph" | "heading" | "code" | "tableRow" | "html";
  /** Of a heading: 1 to 6. */
  depth?: number;
}

/** Markdown as a reader sees it, as plain JSON data. A line feed parts blocks, and a tab parts table cells. */
export interface RenderedText extends DerivedText {
  /** Those that have any text, in order. */
  blocks: Block[];
  /** It has math, an alert, a heading id or a container. */
  isExtended?: true;
}

/** From the first rendered character to the last: the source of `bold` in `**bold**` has no stars. */
export function toSourceSpan(rendered: RenderedText, renderedSpan: Span): Span {
  return toOrigin(rendered, renderedSpan);
}

/** Empty where the source is only markup. */
export function toRenderedSpan(rendered: RenderedText, sourceSpan: Span): Span {
  return fromOrigin(rendered, sourceSpan);
}

/** Puts rendered text together from pieces of the source. */
export class TextWriter {
  readonly rendered: RenderedText = { text: "", runs: [], blocks: [] };
  /** Held back until more text follows, so that none leads, trails or doubles. */
  #separator = "";
  #blockStart: number | undefined;

  write(text: string, sourceStart: number, sourceEnd: number): void {
    const { rendered } = this;
    const written = rendered.runs.at(-1);
    if (this.#separator && written !== undefined) append(rendered, this.#separator, written, written);
    this.#separator = "";
    this.#blockStart ??= rendered.text.length;
    append(rendered, text, sourceStart, sourceEnd);
  }

  separate(separator: "\n" | "\t"): void {
    this.#separator ||= separator;
  }

  endBlock(block: Omit<Block, keyof Span>): void {
    const start = this.#blockStart;
    if (start !== undefined) this.rendered.blocks.push({ ...block, start, end: this.rendered.text.length });
    this.#blockStart = undefined;
    this.#separator = "\n";
  }
}
