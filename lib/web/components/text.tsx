import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Card } from "../passage/cards.ts";
import { listenToPointer } from "../passage/pointer.ts";
import { swapRendering } from "../passage/swap.ts";
import { type Rendering, shownRenderings } from "../render/rendering.ts";

/** Holds the document's elements, which are made outside Preact. */
export function Text({ rendering, cards }: { rendering: Rendering; cards: readonly Card[] }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const shown = useRef<Rendering | undefined>(undefined);
  const latestCards = useRef(cards);
  latestCards.current = cards;
  const forget = (): void => void (shown.current && shownRenderings.delete(shown.current));
  useLayoutEffect(() => {
    if (holder.current) swapRendering(holder.current, rendering, shown.current);
    forget();
    shownRenderings.add(rendering);
    shown.current = rendering;
    return listenToPointer(rendering, () => latestCards.current);
  }, [rendering]);
  useLayoutEffect(() => forget, []);
  return <div ref={holder} />;
}
