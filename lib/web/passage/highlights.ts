import type { Card } from "./cards.ts";

/** The names in highlights.css, from the bottom up. */
const LAYERS = ["closed", "open", "changed", "overlap", "active"] as const;

type Layer = (typeof LAYERS)[number];

/** Paints over the text without touching it, so highlights can overlap and a selection survives them. */
export function paintHighlights(cards: readonly Card[], active: string | undefined): void {
  const rangesIn = (...layers: Layer[]): Range[] =>
    cards.flatMap((card) => (layers.includes(layerOf(card)) ? card.ranges : []));
  const ranges: Record<Layer, Range[]> = {
    closed: rangesIn("closed"),
    open: rangesIn("open"),
    changed: rangesIn("changed"),
    overlap: overlapsOf(rangesIn("open", "changed")),
    active: cards.find(({ key }) => key === active)?.ranges ?? [],
  };
  for (const [priority, layer] of LAYERS.entries())
    CSS.highlights?.set(layer, Object.assign(new Highlight(...ranges[layer]), { priority }));
}

function layerOf({ content }: Card): Layer {
  if (!("comment" in content)) return "open";
  const { status, location } = content.comment;
  return status !== "open" ? "closed" : location?.state === "changed" ? "changed" : "open";
}

function overlapsOf(ranges: Range[]): Range[] {
  const overlaps: Range[] = [];
  let furthest: Range | undefined;
  for (const range of ranges.sort((a, b) => a.compareBoundaryPoints(Range.START_TO_START, b))) {
    const reachesFurther = !furthest || range.compareBoundaryPoints(Range.END_TO_END, furthest) > 0;
    if (furthest && range.compareBoundaryPoints(Range.END_TO_START, furthest) < 0) {
      const overlap = range.cloneRange();
      if (reachesFurther) overlap.setEnd(furthest.endContainer, furthest.endOffset);
      overlaps.push(overlap);
    }
    if (reachesFurther) furthest = range;
  }
  return overlaps;
}

/** The cards whose passage is under the pointer, the shortest passage first. */
export function cardsAt(cards: readonly Card[], { clientX: x, clientY: y, target }: MouseEvent): Card[] {
  const isUnder = (range: Range): boolean =>
    target instanceof Node &&
    range.intersectsNode(target) &&
    [...range.getClientRects()].some(
      ({ left, right, top, bottom }) => x >= left && x <= right && y >= top && y <= bottom,
    );
  const lengthOf = ({ ranges }: Card): number => ranges.join("").length;
  return cards.filter(({ ranges }) => ranges.some(isUnder)).sort((a, b) => lengthOf(a) - lengthOf(b));
}
