import { DocumentText } from "../../anchor/document/document-text.ts";
import type { FileChange } from "../../server/file-change.ts";
import type { Rendered } from "../../server/rendered-documents.ts";
import { type Diff, type DiffOptions, renderDiff } from "./diff.ts";
import { type Heading, markHeadings } from "./headings.ts";
import { renderLines } from "./lines.ts";
import { buildProse, emptyProse } from "./prose.ts";
import { TextMap } from "./text-map.ts";
import { loadTokenizer } from "./tokenizer.ts";
import { renderTracked } from "./tracked.ts";

/** One version of a document as elements. They are never rebuilt for a thread, so a selection in them stays. */
export interface Rendering extends Partial<Diff> {
  text: DocumentText;
  element: HTMLElement;
  map: TextMap;
  /** Rendered Markdown, and not rows of source. */
  isProse: boolean;
  outline: Heading[];
  /** Of a change: the version before it. `base` is the commit that has it, if one does. */
  old?: { text: DocumentText; map: TextMap; base?: string };
}

/** Those that are on the page. */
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

export function renderChange(change: FileChange, options: DiffOptions & { asSource: boolean }): Rendering {
  const { path, base, edits, tracked, whole } = change;
  const [text, oldText] = [
    new DocumentText(path, change.source, change.blob),
    new DocumentText(path, change.oldSource, ""),
  ];
  if (tracked && !options.asSource) {
    const prose = { ...emptyProse(path), base };
    const old = { text: oldText, map: prose.oldMap, base };
    return { text, old, map: prose.map, isProse: true, outline: [], ...renderTracked(prose, tracked.markup, whole) };
  }
  const now = { text, tokens: change.tokens, map: new TextMap() };
  const old = { text: oldText, tokens: change.oldTokens, map: new TextMap(), base };
  return { text, old, map: now.map, isProse: false, outline: [], ...renderDiff({ old, now }, edits, options) };
}
