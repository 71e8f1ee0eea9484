import type { Anchor } from "../model/anchor.ts";
import { findCandidates } from "./candidates.ts";
import { isCredible } from "./credible.ts";
import type { DocumentText } from "./document-text.ts";
import { LineMap } from "./line-map.ts";
import type { Span } from "./offsets.ts";
import type { Passage } from "./passage.ts";
import { clearWinner } from "./search.ts";
import type { TextView } from "./text-view.ts";
import { haveSameWords } from "./words.ts";

/** A doubtful search, and its answer so far in words of `view`. */
export interface Doubt {
  anchor: Anchor;
  passage: Passage;
  view: TextView;
  place: Span | undefined;
}

/** Settles doubts by what became of each line of the version that their anchors were made on. Parses nothing. */
export class Comparison {
  readonly #old: DocumentText;
  readonly #now: DocumentText;
  readonly #lines: LineMap;

  constructor(old: DocumentText, now: DocumentText) {
    this.#old = old;
    this.#now = now;
    this.#lines = new LineMap(old, now);
  }

  settle(doubt: Doubt): Span | undefined {
    const { anchor, passage, view, place } = doubt;
    if (!anchor.lines || !anchor.columns || passage.quoteLength === 0) return place;
    const [first, last] = anchor.lines;
    const start = this.#old.offsetAt({ line: first, column: anchor.columns[0] });
    const end = this.#old.offsetAt({ line: last, column: anchor.columns[1] });
    if (start === undefined || end === undefined) return place;

    const unchanged = this.#follow({ start, end });
    const followed = unchanged && view.index.words.within(view.fromSource(unchanged));
    if (followed && followed.end > followed.start) return followed;
    if (place && !this.#isOtherText(view, place, first, last)) return place;
    return this.#lines.isContested(first, last) ? undefined : this.#searchHunk(doubt, first, last);
  }

  /** A span of the old source in the new, if its first and last line are unchanged and as far apart as they were. */
  #follow(oldSpan: Span): Span | undefined {
    const text = this.#old.source.slice(oldSpan.start, oldSpan.end);
    const start = this.#followCharacter(oldSpan.end - text.trimStart().length);
    const last = this.#followCharacter(oldSpan.start + text.trimEnd().length - 1);
    if (start === undefined || last === undefined) return undefined;
    return haveSameWords(text, this.#now.source.slice(start, last + 1)) ? { start, end: last + 1 } : undefined;
  }

  #followCharacter(oldOffset: number): number | undefined {
    const { line, column } = this.#old.positionAt(oldOffset);
    const newLine = this.#lines.follow(line);
    if (newLine === undefined) return undefined;
    const [old, now] = [this.#old.source, this.#now.source];
    let left = old.slice(oldOffset - column + 1, oldOffset).replace(/\s+/g, "").length;
    let offset = this.#now.lineSpan(newLine, newLine).start;
    while (/\s/.test(now.charAt(offset)) || left-- > 0) offset++;
    return offset;
  }

  /** Whether a place lies on unchanged lines that were not the passage's. */
  #isOtherText(view: TextView, place: Span, first: number, last: number): boolean {
    const { words } = view.index;
    const { start, end } = view.toSource({ start: words.start(place.start), end: words.end(place.end - 1) });
    const [top = 0, bottom = 0] = [start, end].map((offset) => this.#lines.origin(this.#now.positionAt(offset).line));
    return top > 0 && bottom > 0 && (bottom < first || top > last);
  }

  #searchHunk({ passage, view }: Doubt, first: number, last: number): Span | undefined {
    const hunk = this.#lines.hunkOf(first, last);
    if (!hunk || hunk[0] > hunk[1]) return undefined;
    const area = view.index.words.within(view.fromSource(this.#now.lineSpan(...hunk)));
    const candidates = findCandidates(passage, view.index, area).filter(
      (candidate) =>
        candidate.start >= area.start &&
        candidate.end <= area.end &&
        !this.#isOtherText(view, candidate, first, last) &&
        isCredible(passage, candidate),
    );
    return clearWinner(candidates);
  }
}
