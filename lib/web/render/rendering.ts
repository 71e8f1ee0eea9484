import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { FileEdits } from "../../server/page-data.ts";
import type { Rendered } from "../../server/rendered-documents.ts";
import { foldUnchanged } from "./folds.ts";
import { type Heading, markHeadings } from "./headings.ts";
import { renderLines } from "./lines.ts";
import { buildProse } from "./prose.ts";
import type { TextMap } from "./text-map.ts";
import { loadTokenizer } from "./tokenizer.ts";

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
  refusal?: string;
}

export async function renderDocument(text: DocumentText, rendered?: Rendered, diff?: FileEdits): Promise<Rendering> {
  if (rendered?.markup) {
    const prose = buildProse(rendered.markup, text.path);
    return { text, element: prose.element, map: prose.map, isProse: true, outline: markHeadings(prose) };
  }
  const lines = renderLines(text, await loadTokenizer(), diff?.edits);
  if (diff) foldUnchanged(lines.element);
  return { text, ...lines, isProse: false, outline: [], base: diff?.base, refusal: rendered?.refusal };
}
