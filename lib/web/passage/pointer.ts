import { closest } from "../render/dom.ts";
import type { Rendering } from "../render/rendering.ts";
import { activate, app } from "../state/app.ts";
import type { Card } from "./cards.ts";
import { cardsAt } from "./highlights.ts";
import { actOn, columnOf, pickRows, selectedRange } from "./selection.ts";

const COLUMNS = { old: ":scope > :first-child", now: ":scope > :last-child" };

/** Clicks on passages, on headings' buttons and on line numbers. Gives the function that stops listening. */
export function listenToPointer(rendering: Rendering, cards: () => readonly Card[]): () => void {
  const { element } = rendering;
  const listening = new AbortController();
  const { signal } = listening;
  let lastPressed: HTMLElement | undefined;
  let beganInGutter = false;

  const onClick = (event: MouseEvent): void => {
    const { type, start, end } = closest(event.target, ".comment-here")?.dataset ?? {};
    if (type === "text" || type === "lines")
      actOn({ rendering, type, span: { start: Number(start), end: Number(end) } });
    else if (!beganInGutter && !selectedRange() && !closest(event.target, "a[href], button"))
      bringUp(cardsAt(cards(), event));
  };
  const onPress = (event: MouseEvent): void => {
    // The styles keep the other side out of the selection.
    if (!event.shiftKey) element.dataset.column = columnOf(event.target) ?? "";
    const row = closest(event.target, ".gutter")?.parentElement;
    beganInGutter = Boolean(row);
    if (!row || event.button !== 0) return;
    event.preventDefault();
    lastPressed = (event.shiftKey && lastPressed) || row;
    dragOverRows(rendering, lastPressed, row, signal);
  };
  const onMove = (event: MouseEvent): void => {
    if (event.buttons !== 0 || !(event.target instanceof HTMLElement) || event.target === element) return;
    const cursor = cardsAt(cards(), event).length > 0 ? "pointer" : "";
    if (event.target.style.cursor !== cursor) event.target.style.cursor = cursor;
  };
  element.addEventListener("click", onClick, { signal });
  element.addEventListener("mousedown", onPress, { signal });
  element.addEventListener("mousemove", onMove, { signal });
  return () => listening.abort();
}

/** Where passages overlap, each click brings up the next. */
function bringUp(cards: readonly Card[]): void {
  const next = cards[(cards.findIndex(({ key }) => key === app.state.active) + 1) % cards.length];
  if (next) activate(next.key, { focus: true });
  else app.set({ active: undefined });
}

function dragOverRows(rendering: Rendering, from: HTMLElement, first: HTMLElement, signal: AbortSignal): void {
  let to = from;
  const reach = (target: EventTarget | null): void => {
    const row = closest(target, ".row");
    if (row && rendering.element.contains(row))
      to = row.closest(".pair")?.querySelector(COLUMNS[columnOf(from) ?? "now"]) ?? row;
    const isDownward = from.compareDocumentPosition(to) & Node.DOCUMENT_POSITION_FOLLOWING;
    const [top, bottom] = isDownward ? [from, to] : [to, from];
    getSelection()?.setBaseAndExtent(top, 0, bottom, bottom.childNodes.length);
  };
  const onMove = (event: MouseEvent): void => reach(event.target);
  const onRelease = (): void => {
    removeEventListener("mousemove", onMove);
    const picked = pickRows(rendering, from, to);
    if (picked.span || picked.removed) actOn(picked);
  };
  reach(first);
  addEventListener("mousemove", onMove, { signal });
  addEventListener("mouseup", onRelease, { signal, once: true });
}
