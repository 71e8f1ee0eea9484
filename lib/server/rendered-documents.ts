import type { DocumentText } from "../anchor/document/document-text.ts";
import type { Markup } from "../markdown/markup/nodes.ts";
import { tokenize } from "../markdown/markup/syntax.ts";
import { toMarkup } from "../markdown/markup/to-markup.ts";
import { toMarginError } from "../model/errors.ts";

/** Markdown for the page, or why it must show as source. */
export type Rendered = { markup: Markup[]; refusal?: undefined } | { markup?: undefined; refusal: string };

// A workspace keeps the same text object for as long as the file is unchanged.
const made = new WeakMap<DocumentText, Rendered>();

/** Parsing is most of the cost of showing a document. Here it is done once, and not again by each tab and reload. */
export function renderedOf(text: DocumentText): Rendered {
  const rendered = made.get(text) ?? render(text.source);
  made.set(text, rendered);
  return rendered;
}

function render(source: string): Rendered {
  try {
    return { markup: toMarkup(source, tokenize) };
  } catch (error) {
    return { refusal: toMarginError(error).message };
  }
}
