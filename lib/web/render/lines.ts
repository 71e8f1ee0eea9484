import type { DocumentText } from "../../anchor/document/document-text.ts";
import { cutAtTokens, languageOfFile, type Token, type Tokenize } from "../../markdown/markup/tokens.ts";
import type { Span } from "../../text/offsets.ts";
import { element } from "./dom.ts";
import { TextMap } from "./text-map.ts";

/** A long file is cut into parts, which the browser lays out only as they come into view. */
const LINES_A_PART = 500;

/** One version of a file, as rows show it. */
export interface Source {
  text: DocumentText;
  tokens: readonly Token[];
  map: TextMap;
}

/** A row for each line, which says its number in `data-line`. */
export function renderLines(text: DocumentText, tokenize: Tokenize): { element: HTMLElement; map: TextMap } {
  const source = { text, tokens: tokenize(languageOfFile(text.path), text.source), map: new TextMap() };
  const root = element("div", { class: "lines" });
  let part = root;
  for (let line = 1; line <= text.lineCount; line++) {
    if (line > LINES_A_PART && line % LINES_A_PART === 1)
      part = root.appendChild(emptyPart(Math.min(LINES_A_PART, text.lineCount - line + 1)));
    const gutter = element("span", { class: "gutter", "data-now": line });
    part.append(element("div", { class: "row same", "data-line": line }, gutter, codeOf("span", source, line)));
  }
  root.style.setProperty("--digits", `${String(text.lineCount).length}ch`);
  return { element: root, map: source.map };
}

export function emptyPart(rows: number): HTMLElement {
  const part = element("div", { class: "part" });
  part.style.setProperty("contain-intrinsic-block-size", `auto ${rows}lh`);
  return part;
}

/** A line in its colours, with the words that `changed` marked. */
export function codeOf(tag: string, { text, tokens, map }: Source, line: number, changed: Span[] = []): HTMLElement {
  const code = element(tag, { class: "code" });
  const marks = changed.map((span) => ({ ...span, className: "word" }));
  for (const stretch of cutAtTokens(text.lineSpan(line, line), marks)) {
    const parent = stretch.className ? code.appendChild(element("mark", { class: stretch.className })) : code;
    for (const cut of cutAtTokens(stretch, tokens)) {
      const node = map.add(new Text(text.source.slice(cut.start, cut.end)), cut);
      parent.append(cut.className ? element("span", { class: cut.className }, node) : node);
    }
  }
  return code;
}
