import { type Anchor, type Location, ORPHANED, quoteOf } from "../../model/anchor.ts";
import type { DocumentText } from "../document/document-text.ts";
import type { History } from "./match.ts";

/** The stored place, if this is the very text that the anchor was made on. Parses nothing. */
export function locateUnchanged(document: DocumentText, anchor: Anchor): Location | undefined {
  const { lines, columns } = anchor;
  if (anchor.blob !== document.blob || !lines || !columns) return undefined;
  const text = quoteOf(anchor)?.exact;
  const start = { line: lines[0], column: columns[0] };
  const end = { line: lines[1], column: columns[1] };
  const sourceStart = document.offsetAt(start);
  const sourceEnd = document.offsetAt(end);
  if (text === undefined || sourceStart === undefined || sourceEnd === undefined || sourceEnd < sourceStart)
    return undefined;
  if (anchor.in !== "rendered" && document.source.slice(sourceStart, sourceEnd) !== text) return undefined;
  return { state: "exact", start, end, text };
}

/** Where each anchor is now, in order. One with no quote selector has no place, and is an orphan. */
export async function locate(
  document: DocumentText,
  anchors: readonly Anchor[],
  history: History,
): Promise<Location[]> {
  const { locateUntouched } = await import("./untouched.ts");
  const unchanged = anchors.map((anchor) => locateUnchanged(document, anchor) ?? locateUntouched(document, anchor));
  const others = anchors.filter((_, index) => !unchanged[index]);
  const found = others.length > 0 ? await (await import("./match.ts")).match(document, others, history) : [];
  let next = 0;
  return unchanged.map((location) => location ?? found[next++]?.location ?? ORPHANED);
}
