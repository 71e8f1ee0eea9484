import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Position } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { describe, type SelectionInput } from "./selection.ts";

/**
 * What someone means by a selection in an editor. A bare cursor stands for its line, and a selection from the start of
 * one line to the start of another for the lines between. So does one of markup alone, such as a link's address.
 */
export async function selectionBetween(text: DocumentText, from: Position, to: Position): Promise<SelectionInput> {
  const [start = 0, end = 0] = [from, to].map((position) => nearestOffset(text, position)).sort((a, b) => a - b);
  const [first, last] = [text.positionAt(start), text.positionAt(end)];
  const endsWithLine = start < end && last.column === 1;
  // An editor lets the cursor stand after the final line feed.
  const [top, bottom] = [first.line, last.line - (endsWithLine ? 1 : 0)].map((line) => Math.min(line, text.lineCount));
  const lines = text.lineCount === 0 ? {} : { line: `${top}-${bottom}` };
  if (start === end || (first.column === 1 && endsWithLine)) return lines;
  const passage = { span: `${first.line}:${first.column}-${last.line}:${last.column}` };
  try {
    await describe(text, passage);
    return passage;
  } catch (error) {
    if (error instanceof MarginError && error.kind === "invalid-input") return lines;
    throw error;
  }
}

/** Editors name the end of a line or of the text by any position beyond it. */
function nearestOffset(text: DocumentText, { line, column }: Position): number {
  const { start, end } = text.lineSpan(line, line);
  return Math.min(start + column - 1, end);
}
