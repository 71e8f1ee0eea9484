import { lineOf } from "../../model/anchor.ts";
import type { View } from "../read/view.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { lastLineOf } from "./comment.ts";

/** Source lines of a document as it is now. */
export interface Surroundings {
  firstLine: number;
  lines: string[];
}

/** A thread's passage, or the place where an orphan's was, with `reach` more lines on either side. */
export async function surroundingsOf(
  view: View,
  { document, location }: PlacedThread,
  reach: number,
): Promise<Surroundings | undefined> {
  const first = lineOf(location);
  const text = first === undefined ? undefined : (await view.document(document))?.text;
  if (first === undefined || !text || text.lineCount === 0) return undefined;
  const firstLine = Math.max(1, first - reach);
  const lastLine = Math.min(text.lineCount, (lastLineOf(location) ?? first) + reach);
  const { start, end } = text.lineSpan(firstLine, lastLine);
  return { firstLine, lines: text.source.slice(start, end).split("\n") };
}
