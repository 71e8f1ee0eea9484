import type { Anchor } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import { findCandidates } from "../compare/candidates.ts";
import { isCredible, isCredibleInPlace } from "../compare/credible.ts";
import type { Passage } from "../compare/passage.ts";
import { mayBeRival, rivalsOf } from "../compare/rivals.ts";
import type { DocumentText } from "../document/document-text.ts";
import { sourceView, type TextView } from "../document/text-view.ts";
import { agreement } from "../document/word-index.ts";
import { LineMap } from "./line-map.ts";
import { clearWinner } from "./search.ts";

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

    const unchanged = this.#follow({ start, end }, passage.mode === "lines");
    const followed = unchanged && view.index.words.within(view.fromSource(unchanged));
    if (followed && followed.end > followed.start) return followed;
    const inHunk = this.#lines.isContested(first, last)
      ? undefined
      : this.#searchHunk(doubt, { start, end }, first, last);
    return inHunk ?? (place && !this.#isOtherText(view, place, first, last) ? place : undefined);
  }

  /** A span of the old source in the new, if none of its lines changed. */
  #follow(oldSpan: Span, isWholeLines: boolean): Span | undefined {
    const text = this.#old.source.slice(oldSpan.start, oldSpan.end);
    const from = this.#old.positionAt(oldSpan.end - text.trimStart().length);
    const to = this.#old.positionAt(oldSpan.start + text.trimEnd().length);
    const lines = this.#lines.follow(from.line, to.line);
    if (!lines) return undefined;
    const whole = this.#now.lineSpan(...lines);
    if (isWholeLines) return whole;
    // The lines may be spaced differently, so count words.
    const [old, now] = [sourceView(this.#old).index.words, sourceView(this.#now).index.words];
    const oldWhole = old.within(this.#old.lineSpan(from.line, to.line));
    const { start, end } = old.within(oldSpan);
    const shift = now.firstEndingAfter(whole.start) - oldWhole.start;
    if (agreement(old, { start, end }, now, start + shift) < end - start) return undefined;
    return { start: now.start(start + shift), end: now.end(end - 1 + shift) };
  }

  /** Whether a place lies on unchanged lines that were not the passage's. */
  #isOtherText(view: TextView, place: Span, first: number, last: number): boolean {
    const { words } = view.index;
    const { start, end } = view.toSource({ start: words.start(place.start), end: words.end(place.end - 1) });
    const [top = 0, bottom = 0] = [start, end].map((offset) => this.#lines.origin(this.#now.positionAt(offset).line));
    return top > 0 && bottom > 0 && (bottom < first || top > last);
  }

  /** Only the lines that took the place of the passage's can hold it, and only rivals from those same lines count. */
  #searchHunk({ anchor, passage, view }: Doubt, oldSpan: Span, first: number, last: number): Span | undefined {
    const hunk = this.#lines.hunkOf(first, last);
    if (!hunk || hunk.now[0] > hunk.now[1]) return undefined;
    const { index } = view;
    const area = index.words.within(view.fromSource(this.#now.lineSpan(...hunk.now)));
    const old = sourceView(this.#old).index;
    const oldArea = old.words.within(this.#old.lineSpan(...hunk.old));
    const hadRival = rivalsOf(passage, old, old.words.within(oldSpan), oldArea).some((rival) =>
      isInside(rival, oldArea),
    );
    if (hadRival && anchor.rivals?.twin) return undefined;
    const candidates = findCandidates(passage, index, area).filter((candidate) => isInside(candidate, area));
    return clearWinner(
      candidates.filter(
        (candidate) =>
          !this.#isOtherText(view, candidate, first, last) &&
          (isCredible(passage, candidate, !hadRival) || (!hadRival && isCredibleInPlace(candidate))) &&
          !((hadRival || candidate.isBoilerplate) && mayBeRival(passage, index, candidate, anchor.rivals ?? {})),
      ),
    );
  }
}

function isInside(inner: Span, outer: Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}
