import type { Edit } from "../../server/file-change.ts";
import { changedSpans, compareWords, type Run } from "../../text/compare.ts";
import type { Span } from "../../text/offsets.ts";
import { type DiffRow, diffRows, lineText, scopeOfLine } from "./diff-rows.ts";
import { element } from "./dom.ts";
import { foldUnchanged } from "./folds.ts";
import { codeOf, emptyPart, type Source } from "./lines.ts";

export type Side = "old" | "now";

export interface DiffOptions {
  isSplit: boolean;
  ignoreSpace: boolean;
}

export interface Diff {
  element: HTMLElement;
  /** Opens the folds that hide some source. */
  unfold(side: Side, span: Span): void;
  /** A remark to show above it, such as "Only white space changed." */
  note?: string;
}

/** About a screenful, so that the browser lays out little that is not in view. */
const ROWS_A_PART = 60;

/** A row says its number in `data-line`, or in `data-old` if it is of the old version. */
export function renderDiff(sources: Record<Side, Source>, edits: readonly Edit[], options: DiffOptions): Diff {
  const { old, now } = sources;
  const rows = diffRows(old.text, now.text, edits, options.ignoreSpace);
  // With nothing on one side, half the width would be wasted.
  const isSplit = options.isSplit && old.text.source !== "" && now.text.source !== "";
  const root = element("div", { class: isSplit ? "lines diff split" : "lines diff" });
  root.style.setProperty(
    "--digits",
    `${Math.max(3, String(Math.max(old.text.lineCount, now.text.lineCount)).length)}ch`,
  );

  const cellsOf = (row: DiffRow, index: number): (HTMLElement | undefined)[] => {
    const words =
      row.kind === "edited" && row.old && row.now
        ? worthMarking(compareWords(lineText(old.text, row.old), lineText(now.text, row.now), options))
        : [];
    return (["old", "now"] as const).map((side) => {
      const [line, source, isOld] = [row[side], sources[side], side === "old"];
      if (!line || (isOld && row.kind === "same" && !isSplit)) return undefined;
      const [kind, tag] = row.kind === "same" ? ["same", "span"] : isOld ? ["removed", "del"] : ["added", "ins"];
      const numbers = isSplit
        ? { "data-now": line }
        : { "data-before": kind === "added" ? undefined : row.old, "data-now": isOld ? undefined : line };
      const changed = changedSpans(words, isOld ? "before" : "after", source.text.lineSpan(line, line).start);
      source.map.seek(index);
      return element(
        "div",
        { class: `row ${kind}`, [isOld ? "data-old" : "data-line"]: line },
        element("span", { class: "gutter", ...numbers }),
        codeOf(tag, source, line, changed),
      );
    });
  };

  const build = (from: number, to: number): HTMLElement[] => {
    const made: HTMLElement[] = [];
    // One above the other, a change has all its removed lines first.
    let added: HTMLElement[] = [];
    for (let index = from; index < to; index++) {
      const row = rows[index] as DiffRow;
      const [left, right] = cellsOf(row, index);
      const blank = (): HTMLElement => element("div", { class: "row blank" });
      if (isSplit) made.push(element("div", { class: `pair ${row.kind}` }, left ?? blank(), right ?? blank()));
      else {
        if (left) made.push(left);
        if (right) added.push(right);
        if (row.kind !== "same" && index < to - 1) continue;
        for (const each of added) made.push(each);
        added = [];
      }
    }
    return Array.from({ length: Math.ceil(made.length / ROWS_A_PART) }, (_, index) => {
      const own = made.slice(index * ROWS_A_PART, (index + 1) * ROWS_A_PART);
      const part = emptyPart(own.length);
      part.append(...own);
      return part;
    });
  };

  const unfold = foldUnchanged(root, {
    count: rows.length,
    unit: "line",
    context: 3,
    step: 20,
    isChanged: (index) => rows[index]?.kind !== "same",
    build,
    scopeOf: (index) => scopeOfLine(now.text, rows.slice(index, index + 4).findLast((row) => row.now)?.now ?? 1),
  });
  const isAllSpace = edits.length > 0 && rows.every(({ kind }) => kind === "same");
  return {
    element: root,
    note: isAllSpace ? "Only white space changed." : endOfFileNote(old.text.source, now.text.source),
    unfold(side, { start, end }): void {
      const [first, last] = [start, end].map((offset) => sources[side].text.positionAt(offset).line);
      unfold(
        rows.findIndex((row) => row[side] === first),
        rows.findIndex((row) => row[side] === last) + 1,
      );
    },
  };
}

/** In a line that was mostly rewritten, marks on nearly every word are only noise. */
function worthMarking(runs: Run<string>[]): Run<string>[] {
  const length = (side: "before" | "after", isKept: boolean): number =>
    runs.flatMap((run) => (run.isKept === isKept ? run[side] : [])).join("").length;
  const [kept, removed, added] = [length("after", true), length("before", false), length("after", false)];
  return removed === 0 || added === 0 || 2 * kept >= Math.max(removed, added) ? runs : [];
}

function endOfFileNote(before: string, after: string): string | undefined {
  if (before === "" || after === "" || before.endsWith("\n") === after.endsWith("\n")) return undefined;
  return `The last line ${after.endsWith("\n") ? "now ends" : "no longer ends"} in a line feed.`;
}
