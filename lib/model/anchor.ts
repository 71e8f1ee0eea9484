import { type Guard, isCount, isRecord, isString, listOf, optional, shape } from "./shapes.ts";

export interface TextQuoteSelector {
  type: "TextQuoteSelector";
  exact: string;
  prefix: string;
  suffix: string;
}

/** Counted in code points, from 0, end exclusive. */
export interface TextPositionSelector {
  type: "TextPositionSelector";
  start: number;
  end: number;
}

export type Selector = TextQuoteSelector | TextPositionSelector;

/** What was selected, as an event stores it. Without a quote selector it stands for the whole document. */
export interface Anchor {
  selectors?: Selector[];
  /** What the selectors count in: Markdown as `rendered`, a passage of the `source`, or whole source `lines`. */
  in?: "rendered" | "source" | "lines";
  /** The rendered text was read with math, alerts, heading ids and containers. Without this, it is plain GFM's. */
  dialect?: "extended";
  /** The quote of a suggestion as its author typed it, where that is not the selector's to the letter. */
  typed?: string;
  /** The first and last source line, from 1. */
  lines?: [number, number];
  /** The start column in the first line and the end column in the last: from 1, UTF-16 units, end exclusive. */
  columns?: [number, number];
  /** `old`: the selection is on the removed side of a diff, and `commit` is that diff's base. */
  side?: "old";
  /** The SHA-1 blob id of the document's text as UTF-8 with LF line ends and no byte order mark. */
  blob?: string;
  /** A MinHash of that text, by which the document is recognised at another path. */
  sketch?: string;
  /** The commit that was checked out, or that the text was read from. */
  commit?: string;
  /** Hashes of the lines or blocks before, in and after the selection, for when that version is not to be had. */
  outline?: string;
  /** Absent when nothing else in the document resembled the selection. */
  rivals?: Rivals;
}

/** How much of the prefix, the quote, the suffix, and all three within their paragraph another place had, in percent. */
export type Likeness = [number, number, number, number];

/** What else in the document resembled a selection, so that none of it is taken for the selection later. */
export interface Rivals {
  /** How many places had the quote's words, this one included. */
  copies?: number;
  /** The most similar other places. */
  near?: Likeness[];
  /** Other places had all the context too. This was the nth of so many in its section; `[0, 0]` if uncounted. */
  twin?: [number, number];
  /** The nearest heading above, or outside Markdown the nearest unindented line, where that tells it from others. */
  section?: string;
}

/** From 1; the column is in UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

/** Where a comment is now, in the source file. The end is exclusive. */
export type Location =
  | { state: "exact" | "changed"; start: Position; end: Position; text: string; near?: undefined }
  | {
      state: "orphaned";
      /** Where the passage used to be, if its neighbours were found: a line that the document has now. */
      near?: { line: number };
      start?: undefined;
      end?: undefined;
      text?: undefined;
    };

export const ORPHANED: Location = { state: "orphaned" };

/** The line at which to show a thread: where its passage begins, or where an orphan's used to be. */
export function lineOf(location: Location | null | undefined): number | undefined {
  return (location?.start ?? location?.near)?.line;
}

export const LOCATION_STATES = ["exact", "changed", "orphaned"] as const;

/** What has become of a passage. A comment on removed lines is never an orphan: its text is meant to be gone. */
export function fateOf({
  location,
  removed,
}: {
  location: Location | null;
  removed?: unknown;
}): Location["state"] | "removed" {
  return removed ? "removed" : (location?.state ?? "exact");
}

export function quoteOf(holder: { selectors?: readonly Selector[] }): TextQuoteSelector | undefined {
  return holder.selectors?.find((selector) => selector.type === "TextQuoteSelector");
}

const isQuoteSelector = shape({ exact: isString, prefix: isString, suffix: isString });
const isPositionSelector = shape({ start: isCount, end: isCount });

function isSelector(value: unknown): boolean {
  if (!isRecord(value)) return false;
  if (value.type === "TextQuoteSelector") return isQuoteSelector(value);
  return value.type === "TextPositionSelector" ? isPositionSelector(value) : isString(value.type);
}

function isPair(value: unknown): boolean {
  return Array.isArray(value) && value.length === 2 && value.every((number) => isCount(number) && number > 0);
}

function counts(length: number): Guard {
  return (value) => Array.isArray(value) && value.length === length && value.every(isCount);
}

const isRivals = shape({
  copies: optional(isCount),
  near: optional(listOf(counts(4))),
  twin: optional(counts(2)),
  section: optional(isString),
});

// Object ids reach git's command line, so nothing but hex digits may pass.
export function isObjectId(value: unknown): value is string {
  return isString(value) && /^[0-9a-f]{7,64}$/.test(value);
}

export const isAnchor: Guard = shape({
  selectors: optional(listOf(isSelector)),
  in: optional(isString),
  dialect: optional(isString),
  typed: optional(isString),
  lines: optional(isPair),
  columns: optional(isPair),
  side: optional(isString),
  blob: optional(isObjectId),
  sketch: optional(isString),
  commit: optional(isObjectId),
  outline: optional(isString),
  rivals: optional(isRivals),
});

export interface Placement {
  document: string;
  anchor: Anchor;
  /** When it was recorded. */
  at?: string;
}

/** A path from the root, with `/`, that cannot leave the work tree or enter a git directory. */
export function isDocumentPath(value: unknown): value is string {
  return isString(value) && !value.includes("\0") && !/(?:^|\/)(?:\.{0,2}|\.git)(?:\/|$)/i.test(value);
}

/** The `document` of a thread on the branch as a whole. */
export const WHOLE_BRANCH = ".";

export const PLACEMENT = { document: isDocumentPath, anchor: isAnchor };
