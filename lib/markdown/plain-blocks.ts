import type { Block } from "./rendered-text.ts";

/** What is left of a line without the marks of the quotes and lists around it, and where that starts in the source. */
export interface Line {
  text: string;
  start: number;
}

/** A block that has text. A table row has one of `parts` for each cell; any other block has one. */
export interface Leaf extends Pick<Block, "type" | "depth"> {
  parts: Line[][];
}

/** Lists and quotes nest no deeper than this in ordinary writing. */
const DEEPEST = 6;
const FENCE = /^(?:(`{3,})[^`]*|(~{3,}).*)$/s;
const HEADING = /^(#{1,6}) +(?=\S)/;
const RULE = /^(?:-{3,}|\*{3,}|_{3,})$/;
const ITEM = /^(?:[-+*]|\d{1,9}[.)]) {1,4}(?=\S)/;
const DEFINITION = /^\[([^[\]\\^]{1,999})\]: +[^\s()<>\\]+(?: "[^"\\]*")?$/;
const DELIMITER_ROW = /^\|(?: *:?-+:? *\|)+$/;
/** What may begin some other block, or turn the line above into a heading or a table. */
const NOT_PROSE = /^(?:[\s<>]|#+(?:\s|$)|```|~~~|:::|(?:[-+*]|\d{1,9}[.)])(?:\s|$)|(?!:+$)[-=*_:|\s]+$|\[\^|\[!\w)/;
const ENDS_PARAGRAPH = /^(?:$|>|#{1,6} |```[^`]*$|~~~|(?:[-+*]|1[.)]) +\S)/;

/** Reads the blocks of ordinary Markdown. Each method gives the index of the next line, or `undefined` if in any doubt. */
export class BlockReader {
  readonly leaves: Leaf[] = [];
  readonly labels: string[] = [];

  read(lines: readonly Line[], at: number, depth = 0): number | undefined {
    const line = lines[at];
    if (!line || depth > DEEPEST) return undefined;
    const { text } = line;
    if (text === "" || RULE.test(text)) return at + 1;
    const fence = FENCE.exec(text);
    if (fence) return this.#code(lines, at, fence[1] ?? fence[2] ?? "");
    const heading = HEADING.exec(text);
    if (heading) {
      this.leaves.push({ type: "heading", depth: heading[1]?.length ?? 1, parts: [[rest(line, heading[0].length)]] });
      return /[#}\s]$/.test(text) ? undefined : at + 1;
    }
    if (text[0] === ">") return this.#quote(lines, at, depth);
    const item = ITEM.exec(text);
    if (item) return /^[-*\s]+$/.test(text) ? undefined : this.#item(lines, at, item[0].length, depth);
    if (text[0] === "|") return this.#table(lines, at);
    const label = DEFINITION.exec(text)?.[1];
    if (!label?.trim()) return this.#paragraph(lines, at);
    this.labels.push(label);
    const next = lines[at + 1]?.text ?? "";
    return next === "" || DEFINITION.test(next) ? at + 1 : undefined;
  }

  #readAll(lines: Line[], depth: number): boolean {
    let at: number | undefined = 0;
    while (at !== undefined && at < lines.length) at = this.read(lines, at, depth + 1);
    return at !== undefined;
  }

  #code(lines: readonly Line[], at: number, fence: string): number | undefined {
    const end = endOf(lines, at + 1, (text) => !text.trimStart().startsWith(fence));
    const body = lines.slice(at + 1, end);
    const hasText = ({ text }: Line): boolean => text !== "";
    this.leaves.push({ type: "code", parts: [body.slice(body.findIndex(hasText), body.findLastIndex(hasText) + 1)] });
    return lines[end]?.text === fence ? end + 1 : undefined;
  }

  #quote(lines: readonly Line[], at: number, depth: number): number | undefined {
    const end = endOf(lines, at, (text) => text[0] === ">");
    const quoted = lines.slice(at, end);
    if (lines[end]?.text || quoted.some(({ text }) => text[1] === "\t")) return undefined;
    const inner = quoted.map((line) => rest(line, line.text[1] === " " ? 2 : 1));
    return this.#readAll(inner, depth) ? end : undefined;
  }

  #item(lines: readonly Line[], at: number, width: number, depth: number): number | undefined {
    const indent = " ".repeat(width);
    const end = endOf(lines, at + 1, (text) => text === "" || text.startsWith(indent));
    const next = lines[end]?.text ?? "";
    if (/^\s/.test(next) || (next !== "" && lines[end - 1]?.text !== "" && !ITEM.test(next))) return undefined;
    const inner = lines.slice(at, end).map((line) => rest(line, width));
    return this.#readAll(inner, depth) ? end : undefined;
  }

  #table(lines: readonly Line[], at: number): number | undefined {
    const end = endOf(lines, at, (text) => text[0] === "|" && text.endsWith("|") && !text.includes("\\"));
    const [head, delimiter, ...body] = lines.slice(at, end);
    if (!head || !delimiter || !DELIMITER_ROW.test(delimiter.text) || lines[end]?.text) return undefined;
    for (const row of [head, ...body]) this.leaves.push({ type: "tableRow", parts: cellsOf(row) });
    return cellsOf(head).length === cellsOf(delimiter).length ? end : undefined;
  }

  #paragraph(lines: readonly Line[], at: number): number | undefined {
    const end = endOf(lines, at + 1, (text) => !ENDS_PARAGRAPH.test(text));
    const own = lines.slice(at, end);
    if (own.some(({ text }) => NOT_PROSE.test(text) || text !== text.trimEnd())) return undefined;
    // A task, or a definition of a less usual shape.
    if (/^\[(?:[\sxX]\]|[^\]]*(?:\]:|\\|$))/.test(own[0]?.text ?? "")) return undefined;
    this.leaves.push({ type: "paragraph", parts: [own] });
    return end;
  }
}

function endOf(lines: readonly Line[], from: number, belongs: (text: string) => boolean): number {
  let end = from;
  while (end < lines.length && belongs(lines[end]?.text ?? "")) end++;
  return end;
}

function rest({ text, start }: Line, skipped: number): Line {
  return { text: text.slice(skipped), start: start + Math.min(skipped, text.length) };
}

function cellsOf({ text, start }: Line): Line[][] {
  return Array.from(text.matchAll(/\|([ \t]*)(?=[^ \t])([^|]*)/g), ({ 1: padding = "", 2: cell = "", index }) => {
    let length = cell.length;
    while (cell[length - 1] === " " || cell[length - 1] === "\t") length--;
    return [{ text: cell.slice(0, length), start: start + index + 1 + padding.length }];
  });
}
