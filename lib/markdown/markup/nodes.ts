import type { Span } from "../../text/offsets.ts";

/** Markdown as plain data, for the page to build elements from. This folder is pure: the page bundles it too. */
export type Markup = MarkupElement | MappedText | string;

/** Text, and the source that gave it. A plain string has no source, as the number of a footnote has none. */
export type MappedText = [text: string, sourceStart: number, sourceEnd: number];

export interface MarkupElement {
  tag: string;
  /** Straight from the document, so they must be filtered before use. */
  attributes?: [name: string, value: string][];
  /** Set by margin. A `class` in the document is among the attributes. */
  className?: string;
  /** Of an image, a formula, a `pre`, the line of front matter that has the title, and the tag of an `<a id>`. */
  span?: Span;
  /** The TeX of a `.math-inline` or `.math-display`. Its children are its source, dollars included. */
  tex?: string;
  /** Of a `pre`, as its fence names it. */
  language?: string;
  /** In tracked changes: which version alone has it. */
  change?: "added" | "removed";
  children: Markup[];
}

/** The only elements that a document or a comment can make. */
export const SAFE_TAGS: ReadonlySet<string> = new Set(
  `a abbr b blockquote br caption cite code dd del details dfn div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img
  ins kbd li mark ol p pre q rp rt ruby s samp section small span strong sub summary sup table tbody td tfoot th thead tr
  tt u ul var`.split(/\s+/),
);
