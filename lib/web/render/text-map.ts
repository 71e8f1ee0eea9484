import { firstIndex, type Span } from "../../text/offsets.ts";

/** A node and the source that gave it. Text as long as its source maps unit by unit; anything else, as a whole. */
interface Segment extends Span {
  node: Text | HTMLElement;
  /** Its place on the page. Neighbours differ by one unless something from another source lies between. */
  order: number;
}

/** The exact correspondence between what is on the page and offsets in the source. */
export class TextMap {
  readonly #inPageOrder: Segment[] = [];
  #sorted: Segment[] | undefined;
  #nextOrder = 0;

  /** Nodes must be added in the order in which they stand on the page. */
  add<Added extends Text | HTMLElement>(node: Added, { start, end }: Span): Added {
    this.#inPageOrder.push({ node, start, end, order: this.#nextOrder++ });
    return node;
  }

  /** Notes that text from elsewhere comes next, such as a removed line, which no range may run across. */
  interrupt(): void {
    this.#nextOrder++;
  }

  /** The source of what a range covers; undefined if it covers none. */
  spanOf(range: Range): Span | undefined {
    const segments = this.#inPageOrder;
    const side = (index: number, atEnd: boolean): number => {
      const { node } = segments[index] as Segment;
      return range.comparePoint(node, atEnd ? lengthOf(node) : 0);
    };
    const first = firstIndex(segments.length, (index) => side(index, true) >= 0);
    const after = firstIndex(segments.length, (index) => side(index, false) > 0);
    let span: Span | undefined;
    for (const segment of segments.slice(first, after)) {
      const { node } = segment;
      const from = node === range.startContainer ? range.startOffset : 0;
      const to = node === range.endContainer ? range.endOffset : lengthOf(node);
      if (node instanceof Text && from >= to) continue;
      const { start, end } = isLinear(segment) ? { start: segment.start + from, end: segment.start + to } : segment;
      span = { start: Math.min(start, span?.start ?? start), end: Math.max(end, span?.end ?? end) };
    }
    return span;
  }

  /** Where a span shows. For one that does not, such as front matter, an empty range at the nearest text. */
  rangesOf({ start, end }: Span): Range[] {
    const segments = this.#inSourceOrder();
    const first = firstIndex(segments.length, (index) => {
      const segment = segments[index] as Segment;
      return segment.end > start || segment.start >= start;
    });
    const after = firstIndex(segments.length, (index) => (segments[index] as Segment).start >= end);
    const ranges: Range[] = [];
    let previous: Segment | undefined;
    for (const segment of segments.slice(first, after)) {
      if (previous?.order !== segment.order - 1) ranges.push(rangeAt(segment, start));
      const range = ranges.at(-1) as Range;
      if (isLinear(segment)) range.setEnd(segment.node, Math.min(end, segment.end) - segment.start);
      else range.setEndAfter(segment.node);
      previous = segment;
    }
    const nearest = segments[first] ?? segments.at(-1);
    return ranges.length === 0 && nearest ? [rangeAt(nearest, start)] : ranges;
  }

  /** The source of the first text that lies below a height in the window. */
  firstBelow(top: number): Span | undefined {
    const shown = this.#inPageOrder.filter(
      ({ node }) => lengthOf(node) > 0 && !node.parentElement?.closest("[hidden]"),
    );
    const range = new Range();
    const index = firstIndex(shown.length, (index) => {
      range.selectNodeContents((shown[index] as Segment).node);
      return range.getBoundingClientRect().top >= top;
    });
    return shown[index] ?? shown.at(-1);
  }

  /** Footnotes stand at the foot of the page, wherever they are in the source. */
  #inSourceOrder(): Segment[] {
    this.#sorted ??= this.#inPageOrder.toSorted((a, b) => a.start - b.start);
    return this.#sorted;
  }
}

function lengthOf(node: Segment["node"]): number {
  return node instanceof Text ? node.length : 0;
}

function isLinear({ node, start, end }: Segment): boolean {
  return node instanceof Text && node.length === end - start;
}

function rangeAt(segment: Segment, sourceOffset: number): Range {
  const range = new Range();
  const { node, start, end } = segment;
  if (isLinear(segment)) range.setStart(node, Math.min(Math.max(sourceOffset, start), end) - start);
  else range.setStartBefore(node);
  range.collapse(true);
  return range;
}
