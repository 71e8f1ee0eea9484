import type { DocumentText } from "../../anchor/document-text.ts";
import { toMarginError } from "../../model/errors.ts";
import type { FileEdits } from "../../server/page-data.ts";
import { loadTokenizer } from "./code-text.ts";
import { foldUnchanged } from "./folds.ts";
import { type Heading, markHeadings } from "./headings.ts";
import { renderLines } from "./lines.ts";
import { renderMarkdown } from "./markdown.ts";
import type { TextMap } from "./text-map.ts";

/** One version of a document as elements. They are never rebuilt for a thread, so a selection in them stays. */
export interface Rendering {
  text: DocumentText;
  element: HTMLElement;
  map: TextMap;
  /** Rendered Markdown, and not rows of source. */
  isProse: boolean;
  outline: Heading[];
  /** The commit that removed rows are from. */
  base?: string;
  /** Why Markdown shows as its source. */
  notice?: string;
}

export async function renderDocument(text: DocumentText, asSource: boolean, diff?: FileEdits): Promise<Rendering> {
  let notice: string | undefined;
  if (text.isMarkdown && !asSource && !diff) {
    const tokenize = /(?:```|~~~) *\w/.test(text.source) ? await loadTokenizer() : undefined;
    try {
      const rendered = renderMarkdown(text.source, { path: text.path, tokenize });
      return { text, element: rendered.element, map: rendered.map, isProse: true, outline: markHeadings(rendered) };
    } catch (error) {
      notice = `Shown as source: ${toMarginError(error).message}.`;
    }
  }
  const lines = renderLines(text, await loadTokenizer(), diff?.edits);
  if (diff) foldUnchanged(lines.element);
  return { text, ...lines, isProse: false, outline: [], base: diff?.base, notice };
}
