import { once } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import { type DecodedText, decodeVerbatim, withLineFeeds } from "../../text/decode.ts";
import type { Span } from "../../text/offsets.ts";

export interface Edit extends Span {
  text: string;
}

const BYTE_ORDER_MARK = "\ufeff";

/** The decoder's own table, read backwards. */
const windows1252Bytes = once(
  () => new Map(Array.from({ length: 256 }, (_, byte) => [decodeVerbatim(Uint8Array.of(byte))?.text, byte])),
);

/** A file's text with LF line ends, which remembers how the file was saved and what each line ended with. */
export class EditableText {
  text: string;
  readonly #path: string;
  readonly #saved: DecodedText;
  #lineEnds: string[];
  readonly #edits: Edit[] = [];

  constructor(path: string, saved: DecodedText) {
    this.#path = path;
    this.#saved = saved;
    this.#lineEnds = saved.text.match(saved.text.includes("\n") ? /\r?\n/g : /\r/g) ?? [];
    this.text = withLineFeeds(saved.text.slice(saved.bom && saved.encoding === "utf-8" ? 1 : 0));
  }

  /** A line that is added ends as the one that it grew from. */
  replace(edit: Edit): void {
    const ends = this.#lineEnds;
    const first = countLineEnds(this.text.slice(0, edit.start));
    const last = first + countLineEnds(this.text.slice(edit.start, edit.end));
    const added = Array.from(
      { length: countLineEnds(edit.text) },
      (_, index) => ends[Math.min(first + index, last)] ?? ends.at(-1) ?? "\n",
    );
    this.#lineEnds = ends.slice(0, first).concat(added, ends.slice(last));
    this.text = applyEdit(this.text, edit);
    this.#edits.push(edit);
  }

  /** Where a span of the text as it was read is now. */
  follow(span: Span): Span {
    const move = (offset: number, { start, end, text }: Edit): number =>
      offset <= start ? offset : start + text.length + Math.max(0, offset - end);
    return { start: this.#edits.reduce(move, span.start), end: this.#edits.reduce(move, span.end) };
  }

  /** Refuses text that would not read back the same. */
  toBytes(): Buffer {
    const { bom, encoding } = this.#saved;
    let line = 0;
    const text = this.text.replace(/\n/g, () => this.#lineEnds[line++] ?? "\n");
    const bytes = this.#encode(bom ? BYTE_ORDER_MARK + text : text);
    if (decodeVerbatim(bytes)?.text === (bom && encoding === "utf-8" ? BYTE_ORDER_MARK + text : text)) return bytes;
    throw invalidInput(
      `with that suggestion, document '${this.#path}' would no longer read as ${encoding} text`,
      "Make the change by hand.",
    );
  }

  #encode(text: string): Buffer {
    const { encoding } = this.#saved;
    if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
    if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
    if (encoding !== "windows-1252") return Buffer.from(text);
    const latin1 = text.replace(/[^\0-\x7f]/gu, (character) => {
      const byte = windows1252Bytes().get(character);
      if (byte !== undefined) return String.fromCharCode(byte);
      throw invalidInput(
        `document '${this.#path}' is saved in Windows-1252, which has no '${character}'`,
        "Save the document as UTF-8, then apply again.",
      );
    });
    return Buffer.from(latin1, "latin1");
  }
}

export function applyEdit(text: string, edit: Edit): string {
  return text.slice(0, edit.start) + edit.text + text.slice(edit.end);
}

/** The one edit that makes `before` into `after`, without what they share at either end. It splits no character. */
export function editBetween(before: string, after: string): Edit {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  // Of the ways to see an added or removed line, the one that begins with the line.
  const lineStart = linesAround(before, { start: head, end: head }).start;
  if (before.endsWith(after.slice(lineStart)) || after.endsWith(before.slice(lineStart))) head = lineStart;
  if (/[\ud800-\udbff]/.test(before.charAt(head - 1))) head--;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (/[\udc00-\udfff]/.test(before.charAt(before.length - tail))) tail--;
  return { start: head, end: before.length - tail, text: after.slice(head, after.length - tail) };
}

/** The span widened to whole lines, without the last one's line feed. */
export function linesAround(text: string, { start, end }: Span): Span {
  const lineEnd = text.indexOf("\n", end);
  return { start: start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1, end: lineEnd < 0 ? text.length : lineEnd };
}

/** Deletes whole lines. A file that had no final line feed still has none. */
export function deleteLines(text: string, { start, end }: Span): Edit {
  return end < text.length ? { start, end: end + 1, text: "" } : { start: Math.max(0, start - 1), end, text: "" };
}

function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
