import { closest, element } from "./dom.ts";

const CONTEXT_ROWS = 3;
/** A fold takes a row itself, so it must save a few. */
const SHORTEST_FOLD = 4;

/** Hides the rows of a diff that are far from any change. */
export function foldUnchanged(root: HTMLElement): void {
  const rows = rowsOf(root);
  const isNearChange = (index: number): boolean =>
    rows.slice(Math.max(0, index - CONTEXT_ROWS), index + CONTEXT_ROWS + 1).some((row) => !row.matches(".same"));
  for (const [index, row] of rows.entries()) row.hidden = !isNearChange(index);
  drawFolds(root);
}

/** Shows the rows that these ranges are in. */
export function unfold(root: HTMLElement, ranges: readonly Range[]): void {
  if (!root.matches(".diff")) return;
  const hidden = ranges.flatMap((range) => {
    const rows: HTMLElement[] = [];
    let row: Element | null = closest(range.startContainer, ".row");
    for (; row instanceof HTMLElement && range.intersectsNode(row); row = row.nextElementSibling) rows.push(row);
    return rows.filter((row) => row.hidden);
  });
  for (const row of hidden) row.hidden = false;
  if (hidden.length > 0) drawFolds(root);
}

function rowsOf(root: HTMLElement): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>(".row")];
}

function drawFolds(root: HTMLElement): void {
  for (const fold of root.querySelectorAll(".fold")) fold.remove();
  const runs: HTMLElement[][] = [[]];
  for (const row of rowsOf(root)) {
    if (row.hidden) runs.at(-1)?.push(row);
    else if (runs.at(-1)?.length) runs.push([]);
  }
  for (const run of runs) {
    const fold = element("button", { type: "button", class: "fold" }, `Show ${run.length} unchanged lines`);
    const open = (): void => {
      for (const row of run) row.hidden = false;
      fold.remove();
    };
    fold.addEventListener("click", open);
    if (run.length < SHORTEST_FOLD) open();
    else run[0]?.before(fold);
  }
}
