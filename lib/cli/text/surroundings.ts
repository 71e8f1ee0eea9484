import { type Comment, lastLineOf } from "../../core/results/comment.ts";
import type { Surroundings } from "../../core/results/surroundings.ts";
import type { Session } from "../session.ts";
import { printable } from "./style.ts";

/** A minified file's line would fill the screen. */
const MAX_LINE_LENGTH = 400;

/** Numbered lines, with `>` before those of the passage and its words marked. */
export function surroundingLines(
  { location }: Comment,
  { firstLine, lines }: Surroundings,
  session: Session,
): string[] {
  const { dim, inverse } = session.style;
  const width = String(firstLine + lines.length - 1).length;
  return lines.map((whole, index) => {
    const [line, text] = [firstLine + index, whole.slice(0, MAX_LINE_LENGTH)];
    const [number, cut] = [String(line).padStart(width), text === whole ? "" : dim("…")];
    if (!location?.start || line < location.start.line || line > (lastLineOf(location) ?? 0))
      return `${dim(`  ${number}  ${printable(text)}`.trimEnd())}${cut}`;
    const from = line === location.start.line ? location.start.column - 1 : 0;
    const to = line === location.end.line ? location.end.column - 1 : whole.length;
    const [before, passage, after] = [text.slice(0, from), text.slice(from, to), text.slice(to)].map(printable);
    return `> ${number}  ${before}${to - from < whole.length ? inverse(passage ?? "") : passage}${after}${cut}`.trimEnd();
  });
}

/** Whether those lines say all that the thread's quote would. */
export function showsQuote({ location, suggestion, removed }: Comment, { lines }: Surroundings): boolean {
  const isWhole = (line: string): boolean => line.length <= MAX_LINE_LENGTH && lines.includes(line);
  return (
    location?.state === "exact" && suggestion === undefined && !removed && location.text.split("\n").every(isWhole)
  );
}
