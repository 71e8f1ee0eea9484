import type { Span } from "../../text/offsets.ts";
import { closest } from "../render/dom.ts";
import { type Rendering, renderingAt } from "../render/rendering.ts";
import { app } from "../state/app.ts";
import { reattach } from "../state/reattach.ts";
import { complain } from "../state/toasts.ts";
import { startComment } from "../state/writing.ts";
import { type Removed, type Target, targetAt } from "./target.ts";

/** What the reader has picked: text or lines of a document, text that the branch removed, or some of each. */
export interface Picked {
  rendering: Rendering;
  type: "text" | "lines";
  span?: Span;
  /** In the old source. */
  removed?: Span;
}

export function selectedRange(): Range | undefined {
  const selection = getSelection();
  return selection?.rangeCount && !selection.isCollapsed ? selection.getRangeAt(0) : undefined;
}

/** Side by side, a selection keeps to the side where it began. */
export function columnOf(node: EventTarget | null): "old" | "now" | undefined {
  const row = closest(node, ".pair > .row");
  return row ? (row.previousSibling ? "now" : "old") : undefined;
}

/** The browser's selection, if it begins in a document and holds some words. */
export function currentPick(): Picked | undefined {
  const [range, start = null] = [selectedRange(), getSelection()?.anchorNode];
  const rendering = range && renderingAt(start);
  if (!range || !rendering) return undefined;
  const wordsIn = (side: Rendering["old"]): Span | undefined => {
    const span = side?.map.spanOf(range);
    return span && side?.text.source.slice(span.start, span.end).trim() !== "" ? span : undefined;
  };
  const span = columnOf(start) === "old" ? undefined : wordsIn(rendering);
  // A highlight in prose runs around the words that were struck out within it, so they need no mention.
  const isAround = rendering.isProse && span && !reachesRemoved(range, rendering);
  const removed = columnOf(start) === "now" || isAround ? undefined : wordsIn(rendering.old);
  return span || removed ? { rendering, type: "text", span, removed } : undefined;
}

function reachesRemoved(range: Range, { element }: Rendering): boolean {
  return [...element.querySelectorAll("[data-change=removed]")].some((removed) =>
    removed.matches("del")
      ? removed.contains(range.startContainer) || removed.contains(range.endContainer)
      : range.intersectsNode(removed),
  );
}

/** The lines from one row to another. */
export function pickRows(rendering: Rendering, from: HTMLElement, to: HTMLElement): Picked {
  const all = [...rendering.element.querySelectorAll<HTMLElement>(".row")];
  const ends = [all.indexOf(from), all.indexOf(to)];
  const rows = all.slice(Math.min(...ends), Math.max(...ends) + 1).filter((row) => columnOf(row) === columnOf(from));
  const spanIn = (side: Rendering["old"], name: "line" | "old"): Span | undefined => {
    const lines = rows.flatMap(({ dataset }) => dataset[name] ?? []);
    return lines.length > 0 ? side?.text.lineSpan(Number(lines[0]), Number(lines.at(-1))) : undefined;
  };
  return { rendering, type: "lines", span: spanIn(rendering, "line"), removed: spanIn(rendering.old, "old") };
}

/** Begins a comment on what was picked, or gives it to the thread that is being attached. */
export function actOn(picked: Picked, { body = "", suggest = false } = {}): void {
  const { text, isProse } = picked.rendering;
  const { reattaching } = app.state;
  // A passage of Markdown is quoted without its markup, so only whole lines let a suggestion rewrite that.
  const needsLines = suggest && text.isMarkdown && !isProse;
  toTarget(needsLines ? { ...picked, type: "lines" } : picked)
    .then((target) => {
      getSelection()?.removeAllRanges();
      if (reattaching) return reattach(reattaching, text.path, target);
      const suggestion = suggest && "location" in target ? target.quote : undefined;
      return startComment(text.path, target, { body, suggestion });
    })
    .catch(complain);
}

async function toTarget({ rendering, type, span, removed: oldSpan }: Picked): Promise<Target> {
  const { text, old, map, isProse, unfold } = rendering;
  let removed: Removed | undefined;
  if (old && oldSpan) {
    const lines: Removed["lines"] = [old.text.positionAt(oldSpan.start).line, old.text.positionAt(oldSpan.end).line];
    const { start, end } = old.text.lineSpan(...lines);
    removed = { lines, quote: old.text.source.slice(start, end) };
  }
  if (span) {
    // A suggestion that began without the words in a fold would delete them.
    unfold?.("now", span);
    const quote = isProse && type === "text" ? map.textOf(span) : undefined;
    return { ...(await targetAt(text, type, span, quote)), removed };
  }
  return removed && old?.base ? { type: "removed", base: old.base, ...removed } : { type: "document", removed };
}
