import { firstIndex, type Span } from "../../text/offsets.ts";
import { closest } from "./dom.ts";

/** A node and the source that gave it. Text as long as its source maps unit by unit; anything else, as a whole. */
interface Segment extends Span {
  node: Text | HTMLElement;
  /** What an element stands for in a quote. */
  text?: string;
  /** Its place on the page. Neighbours differ by one unless something from another source lies between. */
  order: number;
}

const ORDERS_AN_ITEM = 2 ** 24;
const BLOCKS = "p, li, td, th, dt, dd, pre, h1, h2, h3, h4, h5, h6, summary, div";

/** The exact correspondence between what is on the page and offsets in the source. */
export class TextMap {
  readonly #segments: Segment[] = [];
  #isInPageOrder = true;
  #sorted: Segment[] | undefined;
  #nextOrder = 0;

  /** Nodes must be added in the order in which they stand on the page, or after a `seek`. */
  add<Added extends Text | HTMLElement>(node: Added, { start, end }: Span, text?: string): Added {
    // An image or a formula has a range to itself, since it is not painted over as text is.
    const gap = node instanceof Text ? 0 : 1;
    const order = this.#nextOrder + gap;
    this.#nextOrder = order + gap + 1;
    this.#isInPageOrder &&= order > (this.#segments.at(-1)?.order ?? -1);
    this.#segments.push({ node, start, end, text, order });
    this.#sorted = undefined;
    return node;
  }

  /** Says which row or block of the page comes next, for one that is built a fold at a time. */
  seek(item: number): void {
    this.#nextOrder = item * ORDERS_AN_ITEM;
  }

  /** Notes that text from elsewhere comes next, such as a removed word, which no range may run across. */
  interrupt(): void {
    this.#nextOrder++;
  }

  /** The source of what a range covers; undefined if it covers none. */
  spanOf(range: Range): Span | undefined {
    let span: Span | undefined;
    for (const { start, end } of this.#covered(range))
      span = { start: Math.min(start, span?.start ?? start), end: Math.max(end, span?.end ?? end) };
    return span;
  }

  /** The document's own words in a span, without what the page adds to them, such as the number of a footnote. */
  textOf(span: Span): string {
    const within = this.#inSourceOrder().filter(({ start, end }) => start < span.end && span.start < end);
    const texts = within.map((segment, index) => {
      const { node, start } = segment;
      const whole = node instanceof Text ? node.data : (segment.text ?? "");
      const text = isLinear(segment) ? whole.slice(Math.max(0, span.start - start), span.end - start) : whole;
      const previous = within[index - 1];
      return previous && closest(previous.node, BLOCKS) !== closest(node, BLOCKS) ? `\n${text}` : text;
    });
    return texts.join("").trim();
  }

  #covered(range: Range): Span[] {
    const segments = this.#inPageOrder();
    const side = (index: number, atEnd: boolean): number => {
      const { node } = segments[index] as Segment;
      return range.comparePoint(node, atEnd ? lengthOf(node) : 0);
    };
    const first = firstIndex(segments.length, (index) => side(index, true) >= 0);
    const after = firstIndex(segments.length, (index) => side(index, false) > 0);
    return segments.slice(first, after).flatMap((segment): Span | Span[] => {
      const { node, start } = segment;
      if (!(node instanceof Text)) return segment;
      const from = node === range.startContainer ? range.startOffset : 0;
      const to = node === range.endContainer ? range.endOffset : node.length;
      if (from >= to) return [];
      return isLinear(segment) ? { start: start + from, end: start + to } : segment;
    });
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
    const shown = this.#inPageOrder().filter(({ node }) => node instanceof Text && node.length > 0);
    const range = new Range();
    const index = firstIndex(shown.length, (index) => {
      range.selectNodeContents((shown[index] as Segment).node);
      return range.getBoundingClientRect().top >= top;
    });
    return shown[index] ?? shown.at(-1);
  }

  #inPageOrder(): Segment[] {
    if (!this.#isInPageOrder) this.#segments.sort((a, b) => a.order - b.order);
    this.#isInPageOrder = true;
    return this.#segments;
  }

  /** Footnotes stand at the foot of the page, wherever they are in the source. */
  #inSourceOrder(): Segment[] {
    this.#sorted ??= this.#inPageOrder().toSorted((a, b) => a.start - b.start);
    return this.#sorted;
  }
}

function lengthOf(node: Segment["node"]): number {
  return node instanceof Text ? node.length : node.childNodes.length;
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
