import { type Block, type RenderedText, toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { asTyped, normalizeWithMap, straightenQuotes } from "../../text/normalize.ts";
import { type DerivedText, firstIndex, fromOrigin, type Span, toOrigin } from "../../text/offsets.ts";
import type { DocumentText } from "./document-text.ts";
import { WordIndex } from "./word-index.ts";
import { Words } from "./words.ts";

/** The text that selectors count in, rendered or source, with the forms of it that are searched. */
export class TextView {
  readonly text: string;
  readonly #rendered: RenderedText | undefined;
  #normalized: DerivedText | undefined;
  #typed: DerivedText | undefined;
  #index: WordIndex | undefined;
  #straightened: string | undefined;
  #surrogatePairs: number[] | undefined;

  constructor(content: string | RenderedText) {
    this.text = typeof content === "string" ? content : content.text;
    this.#rendered = typeof content === "string" ? undefined : content;
  }

  /** Undefined for source text. */
  get blocks(): readonly Block[] | undefined {
    return this.#rendered?.blocks;
  }

  get index(): WordIndex {
    this.#index ??= new WordIndex(new Words(this.text, this.blocks));
    return this.#index;
  }

  get normalized(): string {
    return this.#normalizedWithMap().text;
  }

  /** `normalized`, with straight quotation marks for curly ones. */
  get straightened(): string {
    this.#straightened ??= straightenQuotes(this.normalized);
    return this.#straightened;
  }

  /** `normalized`, as someone would type what they see of it. */
  get typed(): DerivedText {
    this.#typed ??= asTyped(this.normalized);
    return this.#typed;
  }

  toSource(span: Span): Span {
    return this.#rendered ? toSourceSpan(this.#rendered, span) : span;
  }

  fromSource(sourceSpan: Span): Span {
    return this.#rendered ? toRenderedSpan(this.#rendered, sourceSpan) : sourceSpan;
  }

  toNormalized(span: Span): Span {
    return fromOrigin(this.#normalizedWithMap(), span);
  }

  fromNormalized(normalizedSpan: Span): Span {
    return toOrigin(this.#normalizedWithMap(), normalizedSpan);
  }

  codePointsBefore(offset: number): number {
    this.#surrogatePairs ??= Array.from(this.text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g), (pair) => pair.index);
    const pairs = this.#surrogatePairs;
    return offset - firstIndex(pairs.length, (index) => (pairs[index] ?? 0) >= offset);
  }

  #normalizedWithMap(): DerivedText {
    this.#normalized ??= normalizeWithMap(this.text);
    return this.#normalized;
  }
}

const views = new WeakMap<DocumentText | RenderedText, TextView>();

function remembered(owner: DocumentText | RenderedText, content: string | RenderedText): TextView {
  const view = views.get(owner) ?? new TextView(content);
  views.set(owner, view);
  return view;
}

export function sourceView(document: DocumentText): TextView {
  return remembered(document, document.source);
}

export async function renderedView(document: DocumentText): Promise<TextView> {
  const rendered = await document.rendered();
  return remembered(rendered, rendered);
}
