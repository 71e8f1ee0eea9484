import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Rendered } from "../../server/rendered-documents.ts";
import type { Diff } from "./diff.ts";
import { type Heading, markHeadings } from "./headings.ts";
import { renderLines } from "./lines.ts";
import { buildProse } from "./prose.ts";
import type { TextMap } from "./text-map.ts";
import { loadTokenizer } from "./tokenizer.ts";

/** One version of a document as elements. They are never rebuilt for a thread, so a selection in them stays. */
export interface Rendering extends Partial<Diff> {
  text: DocumentText;
  element: HTMLElement;
  map: TextMap;
  /** Rendered Markdown, and not rows of source. */
  isProse: boolean;
  outline: Heading[];
  /** In a diff: the old version. `base` is the commit that has it, if one does. */
  old?: { text: DocumentText; map: TextMap; base?: string };
}

/** The renderings that are on the page. */
export const shownRenderings = new Set<Rendering>();

export function renderingAt(node: Node | null | undefined): Rendering | undefined {
  return [...shownRenderings].find(({ element }) => element.contains(node ?? null));
}

export async function renderDocument(text: DocumentText, rendered?: Rendered): Promise<Rendering> {
  if (rendered?.markup) {
    const prose = buildProse(rendered.markup, text.path);
    return { text, element: prose.element, map: prose.map, isProse: true, outline: markHeadings(prose) };
  }
  const note = rendered?.refusal && `Shown as source: ${rendered.refusal}.`;
  return { text, ...renderLines(text, await loadTokenizer()), isProse: false, outline: [], note };
}
