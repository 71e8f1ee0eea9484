import type { DocumentText } from "../../anchor/document/document-text.ts";
import { cutAtTokens, type Token, type Tokenize } from "../../markdown/markup/tokens.ts";
import type { Edit } from "../../server/page-data.ts";
import type { Span } from "../../text/offsets.ts";
import { element } from "./dom.ts";
import { TextMap } from "./text-map.ts";

/** A long file is cut into parts, which the browser lays out only as they come into view. */
const LINES_A_PART = 500;

/**
 * A row for each line. With `edits`, added lines are marked and removed ones stand between them.
 * A row says its number in `data-line`, or in `data-old` if it was removed.
 */
export function renderLines(
  text: DocumentText,
  tokenize: Tokenize,
  edits?: readonly Edit[],
): { element: HTMLElement; map: TextMap } {
  const language = /[^./]*$/.exec(text.path)?.[0].toLowerCase() ?? "";
  const tokens = tokenize(language, text.source);
  const root = element("div", { class: edits ? "lines diff" : "lines" });
  const map = new TextMap();
  let [line, oldLine] = [1, 1];
  let part = root;

  const addRow = (kind: "same" | "added" | "removed"): HTMLElement => {
    const [now, before] = [kind === "removed" ? undefined : line++, kind === "added" ? undefined : oldLine++];
    const gutter = element("span", { class: "gutter", "data-before": edits && before, "data-now": now });
    const code = element(kind === "same" ? "span" : kind === "added" ? "ins" : "del", { class: "code" });
    const number = now === undefined ? { "data-old": before } : { "data-line": now };
    if (!edits && now && now > LINES_A_PART && now % LINES_A_PART === 1) {
      part = root.appendChild(element("div", { class: "part" }));
      part.style.setProperty(
        "contain-intrinsic-block-size",
        `auto ${Math.min(LINES_A_PART, text.lineCount - now + 1)}lh`,
      );
    }
    part.append(element("div", { class: `row ${kind}`, ...number }, gutter, code));
    return code;
  };
  const addLinesBefore = (end: number, kind: "same" | "added"): void => {
    while (line < Math.min(end, text.lineCount + 1)) {
      const span = text.lineSpan(line, line);
      appendCode(addRow(kind), span, tokens, (cut) => map.add(new Text(text.source.slice(cut.start, cut.end)), cut));
    }
  };
  const addRemoved = (lines: readonly string[]): void => {
    const code = lines.join("\n");
    const own = tokenize(language, code);
    let start = 0;
    for (const { length } of lines) {
      appendCode(
        addRow("removed"),
        { start, end: start + length },
        own,
        (cut) => new Text(code.slice(cut.start, cut.end)),
      );
      start += length + 1;
      map.interrupt();
    }
  };

  for (const edit of edits ?? []) {
    addLinesBefore(edit.line, "same");
    oldLine = edit.oldLine;
    addRemoved(edit.removed);
    addLinesBefore(edit.line + edit.added, "added");
  }
  addLinesBefore(Number.POSITIVE_INFINITY, "same");
  root.style.setProperty("--digits", `${String(Math.max(line, oldLine)).length}ch`);
  return { element: root, map };
}

function appendCode(parent: HTMLElement, span: Span, tokens: readonly Token[], textOf: (cut: Span) => Text): void {
  for (const cut of cutAtTokens(span, tokens))
    parent.append(cut.className ? element("span", { class: cut.className }, textOf(cut)) : textOf(cut));
}

/** The removed rows among some lines of the base. */
export function removedRows(root: HTMLElement, [first, last]: readonly [number, number]): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>("[data-old]")].filter(
    ({ dataset }) => Number(dataset.old) >= first && Number(dataset.old) <= last,
  );
}
