import { type Change, diffLines, diffWordsWithSpace } from "diff";
import type { Span } from "../../text/offsets.ts";
import { boxOf } from "../render/dom.ts";
import type { Rendering } from "../render/rendering.ts";
import { topOfView } from "./arrange.ts";
import { currentPick } from "./selection.ts";

/** If two versions take longer than this to compare, the scroll position and the selection are not kept. */
const PATIENCE = { timeout: 200 };

/** Puts another version or view of a document in the place of the last, with the same text in view and selected. */
export function swapRendering(holder: HTMLElement, next: Rendering, last: Rendering | undefined): void {
  if (last?.text.path !== next.text.path || !last.element.isConnected) {
    holder.replaceChildren(next.element);
    return;
  }
  const [before, after] = [last.text.source, next.text.source];
  // The browser itself keeps the place when something above or below the window changes.
  const { top, bottom } = holder.getBoundingClientRect();
  const inView = top < topOfView() && bottom > topOfView() ? last.map.firstBelow(topOfView()) : undefined;
  const topOf = ({ map }: Rendering, start: number): number | undefined =>
    map
      .rangesOf({ start, end: start + 1 })
      .map(boxOf)
      .find(({ height }) => height > 0)?.top;
  const oldTop = inView && topOf(last, inView.start);
  const pick = currentPick();
  const picked = pick?.rendering === last ? pick.span : undefined;
  const wasOpen = Array.from(last.element.querySelectorAll("details"), ({ open }) => open);

  holder.replaceChildren(next.element);
  for (const [index, details] of next.element.querySelectorAll("details").entries())
    details.open ||= wasOpen[index] ?? false;
  const changes = diffLines(before, after, PATIENCE);
  if (!changes) return;
  const start = inView && moved(changes, inView.start);
  if (start !== undefined) next.unfold?.("now", { start, end: start });
  const newTop = start === undefined ? undefined : topOf(next, start);
  if (oldTop !== undefined && newTop !== undefined) scrollBy(0, newTop - oldTop);
  if (!picked) return;
  const span = { start: moved(changes, picked.start), end: moved(changes, picked.end - 1) + 1 };
  if (after.slice(span.start, span.end) === before.slice(picked.start, picked.end)) select(next, span);
}

function select({ map }: Rendering, span: Span): void {
  const ranges = map.rangesOf(span);
  const [first, last] = [ranges[0], ranges.at(-1)];
  if (first && last)
    getSelection()?.setBaseAndExtent(first.startContainer, first.startOffset, last.endContainer, last.endOffset);
}

/** Where an offset is after some changes. Lines that were replaced are compared again, by words. */
function moved(changes: readonly Change[], offset: number, byWords = false): number {
  let [before, after] = [0, 0];
  for (const [index, { value, added, removed }] of changes.entries()) {
    if (!added && offset < before + value.length) {
      if (!removed) return after + offset - before;
      const next = changes[index + 1];
      const words = next?.added && !byWords ? diffWordsWithSpace(value, next.value, PATIENCE) : undefined;
      return after + (words ? moved(words, offset - before, true) : 0);
    }
    if (!added) before += value.length;
    if (!removed) after += value.length;
  }
  return after;
}
