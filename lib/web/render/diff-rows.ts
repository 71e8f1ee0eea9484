import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Edit } from "../../server/file-change.ts";
import { compare, pairUp } from "../../text/compare.ts";

/** A row of a side-by-side diff: the number of an old line, of a new one, or of both. */
export interface DiffRow {
  old?: number;
  now?: number;
  /** In an `edited` row the new line is the old one with some words changed. */
  kind: "same" | "edited" | "replaced";
}

export function lineText(text: DocumentText, line: number): string {
  const { start, end } = text.lineSpan(line, line);
  return text.source.slice(start, end);
}

/** Every line of both versions. With `ignoreSpace`, lines that differ only in white space are the same. */
export function diffRows(
  old: DocumentText,
  now: DocumentText,
  edits: readonly Edit[],
  ignoreSpace: boolean,
): DiffRow[] {
  const rows: DiffRow[] = [];
  const numbered = (text: DocumentText, first: number, count: number): { line: number; text: string }[] =>
    Array.from({ length: count }, (_, index) => ({ line: first + index, text: lineText(text, first + index) }));
  const zip = (kind: DiffRow["kind"], before: { line: number }[], after: { line: number }[]): void => {
    for (let index = 0; index < Math.max(before.length, after.length); index++)
      rows.push({ kind, old: before[index]?.line, now: after[index]?.line });
  };
  let [oldLine, line] = [1, 1];
  for (const edit of edits) {
    while (line < edit.line) rows.push({ kind: "same", old: oldLine++, now: line++ });
    const [before, after] = [numbered(old, edit.oldLine, edit.removed), numbered(now, edit.line, edit.added)];
    const runs = ignoreSpace
      ? compare(before, after, ({ text }) => text.replace(/\s/g, ""))
      : [{ isKept: false, before, after }];
    for (const run of runs) {
      if (run.isKept) zip("same", run.before, run.after);
      else
        for (const pair of pairUp(run.before, run.after, ({ text }) => text))
          zip(pair.isSimilar ? "edited" : "replaced", pair.before, pair.after);
    }
    [oldLine, line] = [edit.oldLine + edit.removed, edit.line + edit.added];
  }
  while (line <= now.lineCount) rows.push({ kind: "same", old: oldLine++, now: line++ });
  return rows;
}

const NO_DEFINITION =
  /^\s*(?:[^\p{L}_$(]|(?:if|else|elif|for|foreach|while|do|loop|switch|case|default|match|when|try|catch|except|finally|with|return|await|select)\b(?!\s*\w+\s*\(.*\)\s*\{))/u;
const DEFINITION =
  /\b(?:def|fn|func|function|sub|class|struct|enum|trait|impl|interface)\b|^[^=.(]*\w\s*[(<].*[({:]\s*$/;

/** The heading of the function, class or section that a line is in, judged by indentation. */
export function scopeOfLine(text: DocumentText, line: number): string | undefined {
  const indentOf = (own: string): number => own.search(/\S|$/);
  const isBlank = (at: number): boolean => lineText(text, at).trim() === "";
  let first = line;
  while (first < text.lineCount && isBlank(first)) first++;
  let indent = indentOf(lineText(text, first));
  for (let above = line - 1; above > 0 && (indent > 0 || text.isMarkdown); above--) {
    const own = lineText(text, above);
    if (text.isMarkdown ? !/^#{1,6} /.test(own) : isBlank(above) || indentOf(own) >= indent) continue;
    // The end of a long signature, or a comment, is level with the line that has the name.
    if (!text.isMarkdown && /^\s*(?:[)\]{}#*]|\/[/*]|where\b)/.test(own)) continue;
    indent = indentOf(own);
    const start = own.slice(0, 200);
    if (indent === 0 || (DEFINITION.test(start) && !NO_DEFINITION.test(start.trim())))
      return start.trim().replace(/\s*\{$/, "");
  }
  return undefined;
}
