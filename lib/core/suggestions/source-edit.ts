import { toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { isWithin, overlaps, type Span } from "../../text/offsets.ts";
import { deleteLines, type Edit, linesAround } from "./editable-text.ts";
import { isVerbatimBlock, kindOf, type MarkdownLayout } from "./markdown-layout.ts";

/** What can stand before a block's text on its line: the marks of quotes and list items. */
const CONTAINER_MARKS = /^(?:[ \t]*(?:>|(?:[-+*]|\d+[.)])[ \t]))*[ \t]*/;

/** An edit of the rendered text, and the kinds of mark that its own text makes. */
export interface RenderedEdit extends Edit {
  kinds: ReadonlySet<string>;
}

/**
 * The edit of the source for one of the rendered text, within the quoted `passage` of that.
 * `source` is what may be edited of the layout's source.
 */
export function toSourceEdit(
  layout: MarkdownLayout,
  source: string,
  passage: Span,
  change: RenderedEdit,
): Edit | undefined {
  const { rendered } = layout;
  const span = toSourceSpan(rendered, change);
  const removed = rendered.text.slice(change.start, change.end);
  const leaf = layout.leafAt(span.start);
  const isInTable = leaf?.blocks.includes("tableCell") === true;
  if (leaf?.blocks !== layout.leafAt(Math.max(span.start, span.end - 1))?.blocks && change.text !== "")
    return undefined;
  if (isInTable && (/[\n\t]/.test(removed) || change.text.includes("\n"))) return undefined;

  // A line break that goes takes the next line's marks with it.
  if (removed.endsWith("\n")) {
    const next = toSourceSpan(rendered, { start: change.end, end: change.end }).start;
    const isWrap = source[span.end - 1] === "\n";
    span.end += lengthOf(isWrap ? /^[ \t>]*/ : /^(?:(?: +|\\)\n(?![ \t>]*\n)[ \t>]*)?/, source.slice(span.end, next));
  }
  const words = isInTable ? change.text.replace(/(?<!\\)\|/g, "\\|") : continueLines(layout, change, span.start);
  const text = words.replace(/(?=\s*$)/, () => unseenIn(layout, span));
  const edit = balance(layout, { ...span, text }, toSourceSpan(rendered, passage), change.kinds);
  if (edit.text !== "" || isInTable) return edit;
  return withEmptiedLines(source, edit) ?? (isVerbatimBlock(leaf) ? edit : withoutLeadingSpace(source, edit));
}

/** Footnote marks and the like outlive the words around them. Tags do not: they would be around other words. */
function unseenIn({ source, unseen }: MarkdownLayout, span: Span): string {
  return unseen
    .filter((part) => isWithin(part, span) && /paragraph|heading|tableCell/.test(part.blocks))
    .filter((part, index, all) => !all.slice(0, index).some((outer) => isWithin(part, outer)))
    .map(({ start, end }) => source.slice(start, end))
    .filter((written) => !/^<[^!]/.test(written))
    .join("");
}

/** Edits, last first, that turn `[words]` into `[words][words]` where a change would leave it without its target. */
export function keepLabels({ source, rendered, wrappers }: MarkdownLayout, passage: Span, changes: Edit[]): Edit[] {
  const real = changes.filter(
    ({ start, end, text }) => text.toLowerCase() !== rendered.text.slice(start, end).toLowerCase(),
  );
  const edits = wrappers.flatMap(({ node, ...part }) => {
    if (!("referenceType" in node) || node.referenceType === "full") return [];
    const words = toRenderedSpan(rendered, part);
    if (!real.some((change) => overlaps(change, words) || isWithin(passage, words))) return [];
    const close = part.end - (node.referenceType === "collapsed" ? 2 : 0);
    const label = source.slice(source.indexOf("[", part.start) + 1, close - 1);
    return { start: close, end: part.end, text: `[${label.includes("\n") ? node.identifier : label}]` };
  });
  return edits.sort((a, b) => b.start - a.start);
}

/** The text of a change, with each further line inside the quotes and list items that its first line is in. */
function continueLines(layout: MarkdownLayout, change: Edit, sourceStart: number): string {
  const { source, rendered } = layout;
  const lineStart = linesAround(source, { start: sourceStart, end: sourceStart }).start;
  const textStart = toSourceSpan(rendered, linesAround(rendered.text, change)).start;
  // In a code block, the indent that the rendered line has is the code's own.
  const lead = source.slice(lineStart, isVerbatimBlock(layout.leafAt(sourceStart)) ? textStart : sourceStart);
  const marks = lead.slice(0, lengthOf(CONTAINER_MARKS, lead)).replace(/[^\t>]/g, " ");
  return change.text.replace(/\n(?=(\n)?)/g, (_, isBlank) => `\n${isBlank ? marks.trimEnd() : marks}`);
}

/** Widens an edit so that each emphasis, link and code span that it touches keeps both delimiters or neither. */
function balance({ source, wrappers }: MarkdownLayout, edit: Edit, quoted: Span, kinds: ReadonlySet<string>): Edit {
  let { start, end, text } = edit;
  const isInsertion = start === end;
  let [closers, openers] = ["", ""];
  for (const { inner, marks, ...outer } of wrappers) {
    if (inner.end < start || inner.start > end || outer.end <= start || outer.start >= end) continue;
    const isFilled = inner.start === start && inner.end === end && closers + openers === "";
    if (isFilled && text.trim() !== "" && !kinds.has(kindOf(marks.at(-1) ?? ""))) continue;
    if (isWithin(inner, { start, end })) {
      [start, end] = [Math.min(start, outer.start), Math.max(end, outer.end)];
      continue;
    }
    // New words beside a link or a code span are no part of it, unless nothing else was quoted.
    const isBeside = isInsertion && !isWithin(quoted, inner);
    // A delimiter with white space on its inner side would not count as one.
    if (inner.start === start && (isBeside || /^\s/.test(text + source.charAt(end)))) start = outer.start;
    if (inner.end === end && (isBeside || /\s$/.test(source.charAt(start - 1) + text))) end = outer.end;
    if (outer.end <= end) closers += source.slice(inner.end, outer.end);
    if (outer.start >= start) openers = source.slice(outer.start, inner.start) + openers;
  }
  if (closers !== "") {
    const space = /[ \t]*(?:\n[ \t>]*)?$/.exec(source.slice(0, start))?.[0] ?? "";
    [start, text] = [start - space.length, closers + space + text];
  }
  if (openers !== "") {
    const space = /^[ \t]*(?:\n[ \t>]*)?/.exec(source.slice(end))?.[0] ?? "";
    const isLineStart = text === "" && isAtLineStart(source, start) && !space.includes("\n");
    [end, text] = [end + space.length, text + (isLineStart ? "" : space) + openers];
  }
  return { start, end, text };
}

/** A deletion that would leave only a bullet or a `#` takes the line, and one of two blank lines around it. */
function withEmptiedLines(source: string, edit: Edit): Edit | undefined {
  const lines = linesAround(source, edit);
  const lead = source.slice(lines.start, edit.start);
  const rest = lead.replace(CONTAINER_MARKS, "") + source.slice(edit.end, lines.end);
  if (!/^(?:\[[ xX]\]|#+)?[\s#]*$/.test(rest)) return undefined;
  // A list item that goes on keeps its bullet, and its next line moves up.
  const wrap = /[^\s>]/.test(lead) ? /^\n[ \t>]*(?=[^\s>])/.exec(source.slice(lines.end))?.[0] : undefined;
  const next = source.slice(lines.end + (wrap?.length ?? 0));
  if (wrap && wrap.length > lengthOf(CONTAINER_MARKS, lead) && !/#/.test(lead) && lengthOf(CONTAINER_MARKS, next) === 0)
    return { ...edit, end: lines.end + wrap.length };
  const isAfterBlank = lines.start === 0 || /(?:^|\n)[ \t>]*\n$/.test(source.slice(0, lines.start));
  const blank = isAfterBlank ? lengthOf(/^\n[ \t>]*(?=\n)/, source.slice(lines.end)) : 0;
  return deleteLines(source, { start: lines.start, end: lines.end + blank });
}

/** The space that a line's first words leave behind would shift the indent of a list item. */
function withoutLeadingSpace(source: string, edit: Edit): Edit {
  return isAtLineStart(source, edit.start)
    ? { ...edit, end: edit.end + lengthOf(/^[ \t]*/, source.slice(edit.end)) }
    : edit;
}

function isAtLineStart(source: string, offset: number): boolean {
  const lead = source.slice(linesAround(source, { start: offset, end: offset }).start, offset);
  return /^(?:\[[ xX]\] +|#+ +)?$/.test(lead.replace(CONTAINER_MARKS, ""));
}

function lengthOf(pattern: RegExp, text: string): number {
  return pattern.exec(text)?.[0].length ?? 0;
}
