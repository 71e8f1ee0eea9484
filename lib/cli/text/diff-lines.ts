import type { Hunk } from "../../core/read/branch-diff.ts";
import { changedSpans, compareWords, pairUp } from "../../text/compare.ts";
import type { Span } from "../../text/offsets.ts";
import { printable, type Style } from "./style.ts";

export type Line = Hunk["lines"][number];

/** How the parts of a diff are painted. */
export interface Palette extends Record<"old" | "new" | "frag" | "meta", (text: string) => string> {
  style: Style;
}

/** Comparing the words of a minified file would take long and show nothing. */
const MAX_COMPARED_LENGTH = 2000;

/** Each line with its sign and colour, and with the words marked in which it differs from the line that it replaces. */
export function paintLines(lines: readonly Line[], palette: Palette): string[] {
  const marks = findChangedWords(lines);
  return lines.map((line) => {
    const { kind, text } = line;
    if (kind === "context") return ` ${printable(text)}`;
    let [painted, end] = ["", 0];
    for (const span of marks.get(line) ?? []) {
      painted +=
        printable(text.slice(end, span.start)) + palette.style.inverse(printable(text.slice(span.start, span.end)));
      end = span.end;
    }
    const note = marks.get(line) === SAME ? palette.style.dim("  (only the line's end differs)") : "";
    const whole = painted + printable(text.slice(end));
    return (kind === "added" ? palette.new(`+${whole}`) : palette.old(`-${whole}`)) + note;
  });
}

/** The marks of a line that reads the same as the one it replaces. */
const SAME: Span[] = [];

function findChangedWords(lines: readonly Line[]): Map<Line, Span[]> {
  const marks = new Map<Line, Span[]>();
  let run: Line[] = [];
  for (const line of [...lines, undefined]) {
    if (line && line.kind !== "context") {
      if (line.text.length <= MAX_COMPARED_LENGTH) run.push(line);
      continue;
    }
    const [removed, added] = [run.filter(({ kind }) => kind === "removed"), run.filter(({ kind }) => kind === "added")];
    for (const {
      isSimilar,
      before: [old],
      after: [now],
    } of pairUp(removed, added, ({ text }) => text)) {
      if (!isSimilar || !old || !now) continue;
      const runs = compareWords(old.text, now.text);
      marks.set(old, changedSpans(runs, "before")).set(now, old.text === now.text ? SAME : changedSpans(runs, "after"));
    }
    run = [];
  }
  return marks;
}
