import type { Rivals } from "../model/anchor.ts";
import type { DocumentText } from "./document-text.ts";
import { fold } from "./fold.ts";
import { firstIndex } from "./offsets.ts";
import type { TextView } from "./text-view.ts";

// Twins are places that agree in the quote and in all its context. Only their section and their order part them.

const LONGEST_TITLE = 80;
const HEADING = /^#{1,6}[ \t].*/gm;
/** As git finds the function for the head of a hunk. */
const DECLARATION = /^[A-Za-z_$].*/gm;

/** `twins` are first words, in order, and `start` is one of them. */
export function describeTwin(document: DocumentText, view: TextView, twins: number[], start: number): Rivals {
  const section = sectionOf(document, view, start);
  const peers = twins.filter((twin) => sectionOf(document, view, twin) === section);
  return { twin: [peers.indexOf(start) + 1, peers.length], ...(section !== "" && { section }) };
}

/** The same one by count, if its section has as many as it had. */
export function findTwin(document: DocumentText, view: TextView, twins: number[], rivals: Rivals): number | undefined {
  const [position = 0, count] = rivals.twin ?? [];
  const peers = twins.filter((twin) => sectionOf(document, view, twin) === (rivals.section ?? ""));
  return peers.length === count ? peers[position - 1] : undefined;
}

const titles = new WeakMap<DocumentText, { end: number; title: string }[]>();

function sectionOf(document: DocumentText, view: TextView, word: number): string {
  const all =
    titles.get(document) ??
    Array.from(document.source.matchAll(document.isMarkdown ? HEADING : DECLARATION), ({ 0: line, index }) => ({
      end: index + line.length,
      title: line,
    }));
  titles.set(document, all);
  const { words } = view.index;
  const { start } = view.toSource({ start: words.start(word), end: words.end(word) });
  const title = all[firstIndex(all.length, (index) => (all[index]?.end ?? 0) > start) - 1]?.title ?? "";
  return [...fold(title.slice(0, LONGEST_TITLE * 4)).trim()].slice(0, LONGEST_TITLE).join("");
}
