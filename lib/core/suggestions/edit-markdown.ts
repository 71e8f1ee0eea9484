import { diffArrays } from "diff";
import { type RenderedText, toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import type { Span } from "../../text/offsets.ts";
import { applyEdit, deleteLines, type Edit, linesAround } from "./editable-text.ts";
import { MarkdownLayout, type Part } from "./markdown-layout.ts";

/** What can stand before a block's text on its line: the marks of quotes and list items. */
const CONTAINER_MARKS = /^(?:[ \t]*(?:>|(?:[-+*]|\d+[.)])[ \t]))*[ \t]*/;
/** Parts that a reader of the quote cannot have seen, and so cannot have meant to remove. */
const UNSEEN = new Set<Part["type"]>(["footnoteReference", "footnoteDefinition", "definition", "thematicBreak"]);
/** Tells the end of a block from that of a wrapped line, and keeps every offset. */
const BLOCK_END = "\f";
/** Past this many changed words, a suggestion is a rewrite and is not worth comparing word by word. */
const MAX_CHANGED_TOKENS = 400;

/**
 * The edits, last first, that make a rendered passage read as `suggestion`, which is Markdown. Undefined if that would
 * change how anything around it reads or looks. `definitions` are those of the document that `source` is a part of.
 */
export function editMarkdown(
  source: string,
  sourceSpan: Span,
  suggestion: string,
  definitions: string,
): Edit[] | undefined {
  // The last paragraph shows up a suggestion that leaves a fence or a tag open.
  const layoutOf = (text: string): MarkdownLayout => new MarkdownLayout(`${text}\n\n${definitions}end`);
  const [before, alone] = [layoutOf(source), layoutOf(`\n${suggestion}`)];
  const passage = toRenderedSpan(before.rendered, sourceSpan);
  const text = before.rendered.text.slice(passage.start, passage.end);
  const afterAlone = layoutOf("").characters().length;
  const readings = [suggestion.replace(/\s/g, ""), textOf(alone.characters().slice(0, -afterAlone))];

  // Words that stay keep their links, emphasis, line breaks and cells, unless the suggestion brings markup of its own.
  const hasMarkup = text !== source.slice(sourceSpan.start, sourceSpan.end);
  const isByWord = hasMarkup && readings[0] === readings[1] && before.leafAt(sourceSpan.start)?.type !== "code";
  const byWord = isByWord ? changedWords(before.rendered, passage, suggestion) : [];
  const attempts = [byWord, [{ ...passage, text: suggestion }]].filter((changes) => changes.length > 0);

  const restated = new Set(alone.wrappers.map(({ type }) => type));
  const [head, tail] = [before.characters(0, passage.start), before.characters(passage.end)];
  for (const changes of attempts) {
    const edits = changes.flatMap((change) => toSourceEdit(before, source, change, restated) ?? []).reverse();
    if (edits.length < changes.length || edits.some((edit, index) => edit.end > (edits[index - 1]?.start ?? Infinity)))
      continue;
    const after = layoutOf(edits.reduce(applyEdit, source)).characters();
    const middle = after.splice(head.length, after.length - head.length - tail.length);
    if (readings.includes(textOf(middle)) && JSON.stringify(after) === JSON.stringify([...head, ...tail])) return edits;
  }
  return undefined;
}

function textOf(characters: readonly { text: string }[]): string {
  return characters.map(({ text }) => text).join("");
}

/** Edits of the rendered text, in order. A space in the suggestion matches the end of a line, a block or a cell. */
function changedWords(rendered: RenderedText, passage: Span, suggestion: string): Edit[] {
  const split = (text: string): string[] => text.match(/\s+|[\p{L}\p{N}\p{M}]+|./gu) ?? [];
  const blockEnds = new Set(rendered.blocks.map(({ end }) => end - passage.start));
  const text = rendered.text.slice(passage.start, passage.end);
  const old = split(text.replace(/\n/g, (lineEnd, at) => (blockEnds.has(at) ? BLOCK_END : lineEnd)));
  const runs = diffArrays(old, split(suggestion), {
    comparator: (was, now) =>
      was === now || (now === " " ? /[\n\f\t]/.test(was) : was === BLOCK_END && now.includes("\n")),
    maxEditLength: MAX_CHANGED_TOKENS,
  });
  const changes: Edit[] = [];
  let [at, gap] = [passage.start, ""];
  for (const { added, removed, value } of runs ?? []) {
    const was = added ? "" : old.splice(0, value.length).join("");
    if (added || removed) {
      // A lone space that two changes happen to share is no reason to keep the markup around it.
      const last = gap === "" || gap === " " ? changes.pop() : undefined;
      const text = (last ? last.text + gap : "") + (added ? value.join("") : "");
      changes.push({ start: last?.start ?? at, end: at + was.length, text });
    }
    gap = added || removed ? "" : was;
    at += was.length;
  }
  return changes;
}

/** `source` is what may be edited of the layout's source. */
function toSourceEdit(
  layout: MarkdownLayout,
  source: string,
  change: Edit,
  restated: ReadonlySet<string>,
): Edit | undefined {
  const span = toSourceSpan(layout.rendered, change);
  const removed = layout.rendered.text.slice(change.start, change.end);
  const leaf = layout.leafAt(span.start);
  const isInTable = leaf?.blocks.includes("tableCell") === true;
  if (leaf?.blocks !== layout.leafAt(Math.max(span.start, span.end - 1))?.blocks && change.text !== "")
    return undefined;
  if (isInTable && (/[\n\t]/.test(removed) || change.text.includes("\n"))) return undefined;
  if (layout.parts.some((part) => isLostIn(span, part, source))) return undefined;

  // A line break that goes takes the next line's marks with it.
  if (removed.endsWith("\n") && source[span.end - 1] === "\n") span.end += lengthOf(/^[ \t>]*/, source.slice(span.end));
  const text = isInTable ? change.text.replace(/(?<!\\)\|/g, "\\|") : continueLines(layout, change, span.start);
  const edit = balance(layout, { ...span, text }, restated);
  return edit.text === "" && !isInTable ? withEmptiedLines(source, edit) : edit;
}

function isLostIn(span: Span, part: Part, source: string): boolean {
  if (UNSEEN.has(part.type)) return span.start <= part.start && part.start < span.end;
  const overlap = source.slice(Math.max(span.start, part.start), Math.min(span.end, part.end));
  // Half a table or half a pair of fences is no use to anyone.
  if (part.type === "table" || part.type === "code")
    return overlap !== "" && !within(span, part) && !within(part, span);
  return part.type === "html" && overlap.includes("<");
}

function within(inner: Span, outer: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The text of a change, with each further line inside the quotes and list items that its first line is in. */
function continueLines(layout: MarkdownLayout, change: Edit, sourceStart: number): string {
  const { source, rendered } = layout;
  const lineStart = linesAround(source, { start: sourceStart, end: sourceStart }).start;
  const textStart = toSourceSpan(rendered, linesAround(rendered.text, change)).start;
  // In a code block, the indent that the rendered line has is the code's own.
  const lead = source.slice(lineStart, layout.leafAt(sourceStart)?.type === "code" ? textStart : sourceStart);
  const marks = lead.slice(0, lengthOf(CONTAINER_MARKS, lead)).replace(/[^\t>]/g, " ");
  return change.text.replace(/\n(?=(\n)?)/g, (_, isBlank) => `\n${isBlank ? marks.trimEnd() : marks}`);
}

/** Widens an edit so that each emphasis, link and code span that it touches keeps both delimiters or neither. */
function balance({ source, wrappers }: MarkdownLayout, edit: Edit, restated: ReadonlySet<string>): Edit {
  let { start, end, text } = edit;
  const isInsertion = start === end;
  let [closers, openers] = ["", ""];
  for (const { type, inner, ...outer } of wrappers) {
    if (inner.end < start || inner.start > end || outer.end <= start || outer.start >= end) continue;
    const isFilled = inner.start === start && inner.end === end && closers + openers === "";
    if (isFilled && text.trim() !== "" && !restated.has(type)) continue;
    if (within(inner, { start, end })) {
      [start, end] = [Math.min(start, outer.start), Math.max(end, outer.end)];
      continue;
    }
    // A delimiter with white space on its inner side would not count as one.
    if (inner.start === start && (isInsertion || /^\s/.test(text + source.charAt(end)))) start = outer.start;
    if (inner.end === end && (isInsertion || /\s$/.test(source.charAt(start - 1) + text))) end = outer.end;
    if (outer.end <= end) closers += source.slice(inner.end, outer.end);
    if (outer.start >= start) openers = source.slice(outer.start, inner.start) + openers;
  }
  if (closers !== "") {
    const space = /[ \t]*(?:\n[ \t>]*)?$/.exec(source.slice(0, start))?.[0] ?? "";
    [start, text] = [start - space.length, closers + space + text];
  }
  if (openers !== "") {
    const space = /^[ \t]*(?:\n[ \t>]*)?/.exec(source.slice(end))?.[0] ?? "";
    [end, text] = [end + space.length, text + space + openers];
  }
  return { start, end, text };
}

/** A deletion that would leave only a bullet or a `#` takes the line, and one of two blank lines around it. */
function withEmptiedLines(source: string, edit: Edit): Edit {
  const lines = linesAround(source, edit);
  const rest = source.slice(lines.start, edit.start).replace(CONTAINER_MARKS, "") + source.slice(edit.end, lines.end);
  if (!/^(?:\[[ xX]\]|#+)?[\s#]*$/.test(rest)) return edit;
  const isAfterBlank = lines.start === 0 || /(?:^|\n)[ \t>]*\n$/.test(source.slice(0, lines.start));
  const blank = isAfterBlank ? lengthOf(/^\n[ \t>]*(?=\n)/, source.slice(lines.end)) : 0;
  return deleteLines(source, { start: lines.start, end: lines.end + blank });
}

function lengthOf(pattern: RegExp, text: string): number {
  return pattern.exec(text)?.[0].length ?? 0;
}
