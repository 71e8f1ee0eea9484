import { boxOf, closest } from "../render/dom.ts";
import type { Card } from "./cards.ts";
import { GAP, stack } from "./stack.ts";

/** Puts a card's first line level with its passage. */
const RISE = 12;
const BREATHING_ROOM = 24;

/** The height of the bars that stay at the top of the window. In a review, the head of a file stays there too. */
export function topOfView(): number {
  const bars = document.querySelector(".bars")?.getBoundingClientRect().bottom ?? 0;
  return bars + (document.querySelector<HTMLElement>(".file-head")?.offsetHeight ?? 0);
}

/** On a narrow window the cards are a list under the document. */
function isBeside(margin: HTMLElement): boolean {
  return getComputedStyle(margin).position === "relative";
}

/**
 * Sets each card beside its passage. The margin's children are the cards, in order, and they make way for the pinned
 * one. A card that is `.afloat` goes to the top of the window, and lies over the rest.
 */
export function arrange(margin: HTMLElement, cards: readonly Card[], pinned: string | undefined): void {
  const elements = [...margin.children] as HTMLElement[];
  if (!isBeside(margin)) {
    for (const { style } of [margin, ...elements]) style.cssText = "";
    return;
  }
  const origin = margin.getBoundingClientRect().top + RISE;
  const afloat = elements.findIndex((element) => element.matches(".afloat"));
  const inView = Math.max(0, topOfView() + BREATHING_ROOM - origin);
  const boxes = cards.map(({ ranges: [range] }, index) => ({
    wanted: range && Math.max(0, boxOf(range).top - origin),
    height: index === afloat && inView > 0 ? -GAP : (elements[index]?.offsetHeight ?? 0),
  }));
  const tops = stack(
    boxes,
    cards.findIndex(({ key }) => key === pinned),
  );
  if (afloat >= 0 && inView > 0) tops[afloat] = inView;
  const height = Math.max(0, ...tops.map((top, index) => top + (elements[index]?.offsetHeight ?? 0)));
  for (const [index, top] of tops.entries()) elements[index]?.style.setProperty("top", `${Math.round(top)}px`);
  margin.style.setProperty("height", `${height}px`);
}

/** Crowded cards push each other far below their passages. Gives the card to pin to line up those in view. */
export function cardToPin(margin: HTMLElement, cards: readonly Card[], active: string | undefined): string | undefined {
  const ceiling = topOfView();
  const inView = cards.flatMap(({ key, ranges: [range] }, index) => {
    const top = range ? boxOf(range).top : Number.NaN;
    return top >= ceiling && top < innerHeight ? [{ key, top, element: margin.children[index] }] : [];
  });
  const first = inView.find(({ key }) => key === active) ?? inView[0];
  const drift = first?.element ? Math.abs(first.element.getBoundingClientRect().top - first.top) : 0;
  return drift > innerHeight / 3 ? first?.key : undefined;
}

/** Scrolls as little as it takes to show a card and the start of its passage. */
export function scrollToCard(margin: HTMLElement, element: HTMLElement, { ranges: [range] }: Card): void {
  closest(range?.startContainer ?? null, "details")?.setAttribute("open", "");
  const beside = isBeside(margin);
  const passage = range && boxOf(range);
  // The card may still be on its way, so its place is taken from its style.
  const top = beside ? margin.getBoundingClientRect().top + Number.parseFloat(element.style.top) : passage?.top;
  if (top === undefined) return;
  const bottom = top + (beside ? element.offsetHeight : BREATHING_ROOM);
  const [ceiling, floor] = [topOfView(), innerHeight - (beside ? 0 : element.offsetHeight) - BREATHING_ROOM];
  if (top >= ceiling && bottom <= floor) return;
  const isFar = top < ceiling || top > floor;
  const toTop = top - ceiling - BREATHING_ROOM;
  scrollBy(0, Math.min(toTop, Math.max(bottom - floor, isFar ? toTop - (floor - ceiling) / 4 : 0)));
}
