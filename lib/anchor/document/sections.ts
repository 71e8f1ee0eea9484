import { normalize } from "../../text/normalize.ts";
import { firstIndex } from "../../text/offsets.ts";
import type { DocumentText } from "./document-text.ts";
import type { TextView } from "./text-view.ts";

const LONGEST_TITLE = 60;
const HEADING = /^#{1,6}[ \t].*/gm;
/** As git finds the function for the head of a hunk. */
const DECLARATION = /^[A-Za-z_$].*/gm;

interface Head {
  end: number;
  line: string;
  title?: string;
}

const headsOf = new WeakMap<DocumentText, Head[]>();

/** The nearest heading above a word, or outside Markdown the nearest unindented line. Empty if there is none. */
export function sectionOf(document: DocumentText, view: TextView, word: number): string {
  const heads: Head[] =
    headsOf.get(document) ??
    Array.from(document.source.matchAll(document.isMarkdown ? HEADING : DECLARATION), ({ 0: line, index }) => ({
      end: index + line.length,
      line,
    }));
  headsOf.set(document, heads);
  const { words } = view.index;
  const { start } = view.toSource({ start: words.start(word), end: words.end(word) });
  const head = heads[firstIndex(heads.length, (index) => (heads[index]?.end ?? 0) > start) - 1];
  if (!head) return "";
  head.title ??= [...normalize(head.line.slice(0, LONGEST_TITLE * 4)).trim()].slice(0, LONGEST_TITLE).join("");
  return head.title;
}
