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
const TAB_WIDTH = 8;

/** Each line with its sign and colour, and with the words marked in which it differs from the line that it replaces. */
export function paintLines(lines: readonly Line[], palette: Palette): string[] {
  const marks = findChangedWords(lines);
  return lines.map((line) => {
    const { kind, text } = line;
    const spans = kind === "context" ? [] : (marks.get(line) ?? trailingSpace(line));
    const whole = paintSpans(text, spans, palette.style.inverse);
    if (kind === "context") return ` ${whole}`;
    const note = spans === SAME ? palette.style.dim("  (only the line's end differs)") : "";
    return (kind === "added" ? palette.new(`+${whole}`) : palette.old(`-${whole}`)) + note;
  });
}

/** Tabs become spaces: the line numbers would shift their stops, and a terminal does not paint a tab. */
function paintSpans(text: string, spans: readonly Span[], mark: (text: string) => string): string {
  let [painted, end, column] = ["", 0, 0];
  const take = (until: number): string => {
    const piece = printable(text.slice(end, until)).replace(/\t|[^\t]+/g, (run) => {
      const shown = run === "\t" ? " ".repeat(TAB_WIDTH - (column % TAB_WIDTH)) : run;
      column += shown.length;
      return shown;
    });
    end = until;
    return piece;
  };
  for (const span of spans) painted += take(span.start) + mark(take(span.end));
  return painted + take(text.length);
}

function trailingSpace({ kind, text }: Line): Span[] {
  const start = text.trimEnd().length;
  return kind === "added" && start < text.length ? [{ start, end: text.length }] : [];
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
