import type { Markup } from "../../markdown/markup/nodes.ts";
import { hasChange, shownIn, textOf } from "../../markdown/markup/tracked-blocks.ts";
import type { Diff } from "./diff.ts";
import { foldUnchanged } from "./folds.ts";
import { buildBlock, type Prose } from "./prose.ts";

/** Rendered Markdown with its changes marked. A file that is all new, or all gone, has a bar down its side instead. */
export function renderTracked(prose: Prose, markup: readonly Markup[], whole?: "added" | "removed"): Diff {
  const { element: root, map, oldMap } = prose;
  root.classList.add("tracked", ...(whole ? [`all-${whole}`] : []));
  const blocks = markup.filter((node) => typeof node !== "string");
  const changed = blocks.map((block) => whole !== undefined || hasChange(block));
  const unfold = foldUnchanged(root, {
    count: blocks.length,
    unit: "block",
    context: 1,
    step: 5,
    isChanged: (index) => changed[index] === true,
    isHeading: (index) => isHeading(blocks[index]),
    build: (from, to) =>
      blocks.slice(from, to).map((block, index) => {
        for (const each of [map, oldMap]) each.seek(from + index);
        const made = buildBlock(prose, block, whole === "removed" ? oldMap : map);
        if (made instanceof HTMLElement && changed[from + index] && !whole) made.classList.add("touched");
        return made;
      }),
    scopeOf(index): string | undefined {
      const heading = blocks.slice(0, index + 1).findLast(isHeading);
      return heading && heading !== blocks[index] ? textOf([heading]).trim() : undefined;
    },
  });
  let shown: ReturnType<typeof shownIn>[] | undefined;
  return {
    element: root,
    unfold(side, span): void {
      // Removed text is never in a fold.
      if (side === "old") return;
      shown ??= blocks.map((block) => shownIn(block).filter(({ change }) => change !== "removed"));
      const holding = shown.map((own) => own.some(({ start, end }) => start <= span.end && span.start <= end));
      for (const [index, holds] of holding.entries()) if (holds) unfold(index, index + 1);
    },
  };
}

function isHeading(block: Markup | undefined): boolean {
  return typeof block === "object" && "tag" in block && /^h\d$/.test(block.tag);
}
