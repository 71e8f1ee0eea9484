import { useLayoutEffect, useRef } from "preact/hooks";
import { arrange, cardToPin, scrollToCard, topOfView } from "../passage/arrange.ts";
import type { Card } from "../passage/cards.ts";
import { closest } from "../render/dom.ts";
import { app } from "../state/app.ts";
import { useStore } from "../state/store.ts";

/** Past this many cards, only those in view are laid out, and they line up with the text when scrolling stops. */
export const MANY = 40;
const SCROLL_PAUSE_MS = 120;

/** Keeps the cards in `holder` beside their passages, and scrolls to the active one when that is asked for. */
export function useArrangement(
  holder: { current: HTMLElement | null },
  cards: readonly Card[],
  active: string | undefined,
): void {
  const reveal = useStore(app, (state) => (active === undefined ? undefined : state.reveal));
  const pinned = useRef(active);
  const activeHeight = useRef(0);
  const findActive = (): { margin: HTMLElement; element: HTMLElement; card: Card } | undefined => {
    const index = cards.findIndex(({ key }) => key === active);
    const [margin, card, element] = [holder.current, cards[index], holder.current?.children[index]];
    return margin && card && element instanceof HTMLElement ? { margin, element, card } : undefined;
  };
  useLayoutEffect(() => {
    pinned.current = active ?? (cards.length > MANY && scrollY > 0 ? pinned.current : undefined);
  }, [active, reveal]);

  useLayoutEffect(() => {
    const margin = holder.current;
    if (!margin) return undefined;
    const update = (): void => arrange(margin, cards, pinned.current);
    update();
    const observer = new ResizeObserver(update);
    for (const element of [...margin.children, ...(margin.closest(".page")?.querySelectorAll(".document") ?? [])])
      observer.observe(element);
    return () => observer.disconnect();
  }, [cards, active, reveal]);

  // A draft that grows must not push its buttons out of the window.
  useLayoutEffect(() => {
    const found = findActive();
    if (!found) return undefined;
    const { margin, element, card } = found;
    const observer = new ResizeObserver(() => {
      const { top, height } = element.getBoundingClientRect();
      const isInView = top >= topOfView() && top < innerHeight;
      if (height > activeHeight.current && isInView && element.querySelector("textarea:focus"))
        scrollToCard(margin, element, card);
      activeHeight.current = height;
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [cards, active]);

  useScrollPause(cards.length > MANY, () => {
    const margin = holder.current;
    if (!margin) return;
    pinned.current = scrollY === 0 ? active : (cardToPin(margin, cards, active) ?? pinned.current);
    arrange(margin, cards, pinned.current);
  });

  useLayoutEffect(() => {
    const found = findActive();
    if (!reveal || !found) return;
    const { margin, element, card } = found;
    if (reveal.focus && !closest(document.activeElement, "textarea")) element.focus({ preventScroll: true });
    scrollToCard(margin, element, card);
  }, [reveal]);
}

/** Calls the latest `onPause` once scrolling has stopped, whatever has been drawn in between. */
function useScrollPause(isWanted: boolean, onPause: () => void): void {
  const latest = useRef(onPause);
  latest.current = onPause;
  useLayoutEffect(() => {
    if (!isWanted) return undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const onScroll = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => latest.current(), SCROLL_PAUSE_MS);
    };
    addEventListener("scroll", onScroll);
    // The reader may have scrolled already.
    if (scrollY > 0) onScroll();
    return () => {
      clearTimeout(timer);
      removeEventListener("scroll", onScroll);
    };
  }, [isWanted]);
}
