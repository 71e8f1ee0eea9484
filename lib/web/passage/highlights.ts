import { closest } from "../render/dom.ts";
import type { Card } from "./cards.ts";

/** The names in highlights.css, from the bottom up. */
const LAYERS = ["closed", "open", "changed", "overlap", "active"] as const;

type Layer = (typeof LAYERS)[number];

/** Each document on the page has its own ranges in these. */
const highlights = new Map<Layer, Highlight>();

function highlightOf(layer: Layer): Highlight {
  const highlight = highlights.get(layer) ?? Object.assign(new Highlight(), { priority: LAYERS.indexOf(layer) });
  highlights.set(layer, highlight);
  CSS.highlights.set(layer, highlight);
  return highlight;
}

/**
 * Paints over the text without touching it, so highlights can overlap and a selection survives them. Whole rows, images
 * and formulas are marked with `data-noted` instead. Gives the function that takes it all off again.
 */
export function paintHighlights(cards: readonly Card[], active: string | undefined): () => void {
  const isText = (range: Range): boolean => !figureIn(range);
  const rangesIn = (...layers: Layer[]): Range[] =>
    cards.flatMap((card) => (layers.includes(layerOf(card)) && !card.isOnRows ? card.ranges.filter(isText) : []));
  const ranges: Record<Layer, Range[]> = {
    closed: rangesIn("closed"),
    open: rangesIn("open"),
    changed: rangesIn("changed"),
    overlap: overlapsOf(rangesIn("open", "changed")),
    active: cards.find(({ key }) => key === active)?.ranges.filter(isText) ?? [],
  };
  const noted = cards.flatMap((card) =>
    card.ranges
      .flatMap((range) => (card.isOnRows ? rowsIn(range) : (figureIn(range) ?? [])))
      .map(({ dataset }) => ({ dataset, layer: card.key === active ? "active" : layerOf(card) })),
  );
  for (const { dataset, layer } of noted) if (dataset.noted !== "active") dataset.noted = layer;
  for (const layer of LAYERS) {
    const highlight = highlightOf(layer);
    for (const range of ranges[layer]) highlight.add(range);
  }
  return () => {
    for (const { dataset } of noted) delete dataset.noted;
    for (const layer of LAYERS) for (const range of ranges[layer]) highlights.get(layer)?.delete(range);
  };
}

function figureIn({ startContainer, startOffset, collapsed }: Range): HTMLElement | undefined {
  const first = startContainer.childNodes[startOffset];
  return first instanceof HTMLElement && !collapsed ? first : undefined;
}

function rowsIn(range: Range): HTMLElement[] {
  const rows: HTMLElement[] = [];
  let row: Element | null | undefined = closest(range.startContainer, ".row");
  while (row instanceof HTMLElement && range.intersectsNode(row)) {
    rows.push(row);
    const next: Element | null | undefined = row.nextElementSibling ?? row.parentElement?.nextElementSibling;
    row = next?.matches(".part") ? next.firstElementChild : next;
  }
  return rows;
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
