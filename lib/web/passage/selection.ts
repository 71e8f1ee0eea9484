import type { Span } from "../../text/offsets.ts";
import { closest } from "../render/dom.ts";
import { removedRows } from "../render/lines.ts";
import type { Rendering } from "../render/rendering.ts";
import { app } from "../state/app.ts";
import { reattach } from "../state/reattach.ts";
import { complain } from "../state/toasts.ts";
import { startComment } from "../state/writing.ts";
import { type Target, targetAt } from "./target.ts";

/** What the reader has picked: text or lines of the document, or lines that the branch removed. */
export type Picked =
  { type: "text" | "lines"; span: Span; quote?: string } | { type: "removed"; lines: [number, number] };

export function selectedRange(): Range | undefined {
  const selection = getSelection();
  return selection?.rangeCount && !selection.isCollapsed ? selection.getRangeAt(0) : undefined;
}

/** The browser's selection, if it begins in the document and holds some words. */
export function currentPick(rendering = app.state.open?.rendering): Picked | undefined {
  const range = selectedRange();
  if (!range || !rendering?.element.contains(getSelection()?.anchorNode ?? null)) return undefined;
  const span = rendering.map.spanOf(range);
  if (span && rendering.text.source.slice(span.start, span.end).trim() !== "")
    return { type: "text", span, quote: rendering.isProse ? getSelection()?.toString().trim() : undefined };
  const removed = [...rendering.element.querySelectorAll<HTMLElement>("del.code")].filter((code) =>
    range.intersectsNode(code),
  );
  const [first, last] = [removed[0], removed.at(-1)].map((code) => closest(code ?? null, ".row"));
  return first && last ? pickRows(rendering, first, last) : undefined;
}

/** The lines from one row to another, on the side of the diff where the first is. */
export function pickRows({ text }: Rendering, from: HTMLElement, to: HTMLElement): Picked {
  const side = from.dataset.old ? "old" : "line";
  const ends = [Number(from.dataset[side]), Number(to.dataset[side] ?? from.dataset[side])];
  const lines: [number, number] = [Math.min(...ends), Math.max(...ends)];
  return side === "old" ? { type: "removed", lines } : { type: "lines", span: text.lineSpan(...lines) };
}

/** Begins a comment on what was picked, or gives it to the thread that is being attached. */
export function actOn(picked: Picked, { body = "", suggest = false } = {}): void {
  const { open, reattaching } = app.state;
  if (!open?.rendering) return;
  // A passage of Markdown is quoted without its markup, so only whole lines let a suggestion rewrite that.
  const needsLines = suggest && picked.type === "text" && open.rendering.text.isMarkdown && !open.rendering.isProse;
  toTarget(open.rendering, needsLines ? { type: "lines", span: picked.span } : picked)
    .then((target) => {
      getSelection()?.removeAllRanges();
      if (reattaching) return reattach(reattaching, target);
      return startComment(target, {
        body,
        suggestion: suggest && "location" in target ? target.quote : undefined,
      });
    })
    .catch(complain);
}

async function toTarget({ text, element, base = "" }: Rendering, picked: Picked): Promise<Target> {
  if (picked.type !== "removed") return targetAt(text, picked.type, picked.span, picked.quote);
  const quote = removedRows(element, picked.lines).map((row) => row.textContent);
  return { ...picked, base, quote: quote.join("\n") };
}
