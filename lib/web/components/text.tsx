import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Card } from "../passage/cards.ts";
import { listenToPointer } from "../passage/pointer.ts";
import { swapRendering } from "../passage/swap.ts";
import { unfold } from "../render/folds.ts";
import type { Rendering } from "../render/rendering.ts";

/** Holds the document's elements, which are made outside Preact. */
export function Text({ rendering, cards }: { rendering: Rendering; cards: readonly Card[] }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const shown = useRef<Rendering | undefined>(undefined);
  const latestCards = useRef(cards);
  latestCards.current = cards;
  useLayoutEffect(() => {
    if (holder.current) swapRendering(holder.current, rendering, shown.current);
    shown.current = rendering;
    return listenToPointer(rendering, () => latestCards.current);
  }, [rendering]);
  useLayoutEffect(
    () =>
      unfold(
        rendering.element,
        cards.flatMap(({ ranges }) => ranges),
      ),
    [rendering, cards],
  );
  return <div ref={holder} />;
}
