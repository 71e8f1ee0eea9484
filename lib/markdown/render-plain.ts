import { firstIndex } from "../text/offsets.ts";
import { type Dialect, frontMatterOf } from "./dialect.ts";
import { checkMarkdownLimits } from "./limits.ts";
import { BlockReader, type Leaf, type Line } from "./plain-blocks.ts";
import { type Hidden, normaliseLabel, plainMarkup } from "./plain-inlines.ts";
import { type RenderedText, TextWriter } from "./rendered-text.ts";
import { guessLabels, type Shortcut } from "./sections.ts";

// Most Markdown uses a few constructs in their simplest form. Those are rendered here, many times faster than by the
// parser and without loading it. The result must be the parser's in every detail; anything doubtful is left to it.

/** The parser takes these for line ends, replaces them or skips them. */
const UNUSUAL_CHARACTER = /[\r\0\ufeff]/;

/** `undefined` if any of the document needs the parser. */
export function renderPlain(source: string): RenderedText | undefined {
  checkMarkdownLimits(source);
  const guessed = guessLabels(source);
  const section = plainShortcut(source)(0, guessed);
  if (section?.end !== source.length) return undefined;
  return new Set(section.labels).size === guessed.size && section.labels.every((label) => guessed.has(label))
    ? section.value
    : undefined;
}

/** Renders from the start of a top-level block for as far as the Markdown is plain. */
export function plainShortcut(source: string, dialect?: Dialect): Shortcut<RenderedText> {
  if (UNUSUAL_CHARACTER.test(source)) return () => undefined;
  const lines = linesOf(source);
  return (start, labels) => {
    const body = start > 0 ? start : frontMatterOf(source, dialect).length;
    const writer = new TextWriter();
    const defined: string[] = [];
    let reader = new BlockReader();
    let end = start;
    let at = firstIndex(lines.length, (index) => (lines[index]?.start ?? 0) >= body);
    while (at < lines.length) {
      const next = reader.read(lines, at);
      if (next === undefined) break;
      at = next;
      if (!startsAfresh(lines, at)) continue;
      if (!writeLeaves(writer, reader.leaves, labels, start)) break;
      for (const label of reader.labels) defined.push(normaliseLabel(label));
      reader = new BlockReader();
      end = lines[at]?.start ?? source.length;
    }
    return end > start ? { start, end, value: writer.rendered, labels: defined } : undefined;
  };
}

/** Whether the text from this line on reads the same without what came before. */
function startsAfresh(lines: readonly Line[], at: number): boolean {
  const text = lines[at]?.text;
  return text === undefined || (/^\S/.test(text) && (lines[at - 1]?.text === "" || /^(?:[-+*]|#+) +\S/.test(text)));
}

function linesOf(source: string): Line[] {
  let start = 0;
  return source.split("\n").map((text) => {
    const line = { text, start };
    start += text.length + 1;
    return line;
  });
}

/** Writes all of them, or none if one is not plain. The runs count from `origin`. */
function writeLeaves(writer: TextWriter, leaves: Leaf[], labels: ReadonlySet<string>, origin: number): boolean {
  const markup = leaves.map(({ type, parts }) =>
    parts.map((lines) => (type === "code" ? [] : plainMarkup(lines.map(({ text }) => text).join("\n"), labels))),
  );
  if (markup.some((parts) => parts.includes(undefined))) return false;
  for (const [index, { parts, ...block }] of leaves.entries()) {
    for (const [part, lines] of parts.entries()) {
      if (part > 0) writer.separate("\t");
      writeLines(writer, lines, markup[index]?.[part] ?? [], origin);
    }
    writer.endBlock(block);
  }
  return true;
}

/** `hidden` counts in the lines joined by line feeds. */
function writeLines(writer: TextWriter, lines: Line[], hidden: Hidden[], origin: number): void {
  let lineStart = 0;
  let done = 0;
  let next = 0;
  for (const [index, line] of lines.entries()) {
    const text = index < lines.length - 1 ? `${line.text}\n` : line.text;
    const lineEnd = lineStart + text.length;
    const shift = line.start - lineStart - origin;
    const write = (from: number, to: number, skipped = 0): void => {
      if (from < to) writer.write(text.slice(from - lineStart + skipped, to - lineStart), from + shift, to + shift);
    };
    for (let mark = hidden[next]; mark && mark.start < lineEnd; mark = hidden[++next]) {
      write(done, mark.start);
      if (mark.isEscape) write(mark.start, mark.end, 1);
      done = mark.end;
    }
    write(done, lineEnd);
    done = Math.max(done, lineEnd);
    lineStart = lineEnd;
  }
}
