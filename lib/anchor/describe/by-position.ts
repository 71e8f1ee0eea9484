import type { Span } from "../../text/offsets.ts";
import { firstIndex } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";
import { type Offset, type Passage, viewsOf } from "./by-quote.ts";

/** Whole lines; or with columns, which count from 1 and end exclusive, the text between those. */
export function findByLines(
  text: DocumentText,
  [first, last]: readonly [number, number],
  columns?: readonly [number, number],
): Passage | undefined {
  if (first < 1 || last < first || last > text.lineCount) return undefined;
  if (!columns) return { ...text.lineSpan(first, last), mode: "lines" };
  const start = text.offsetAt({ line: first, column: columns[0] });
  const end = text.offsetAt({ line: last, column: columns[1] });
  return start === undefined || end === undefined || end <= start ? undefined : { start, end, mode: "source" };
}

/** A range of the text as it reads, counted from the start of `within`, a span of the source. */
export async function findByOffsets(
  text: DocumentText,
  range: Offset & { end: number },
  within: Span = { start: 0, end: text.source.length },
): Promise<Passage | undefined> {
  const [reading] = await viewsOf(text);
  if (!reading) return undefined;
  const { view, mode } = reading;
  const scope = view.fromSource(within);
  const counted = (offset: number): number => (range.unit === "utf-16" ? offset : view.codePointsBefore(offset));
  const offsetOf = (count: number): number =>
    firstIndex(view.text.length + 2, (offset) => counted(offset) - counted(scope.start) > count) - 1;
  const span = { start: offsetOf(range.start), end: offsetOf(range.end) };
  return span.start < span.end && span.end <= scope.end ? { ...view.toSource(span), mode } : undefined;
}
