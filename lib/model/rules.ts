import { type Anchor, type Position, quoteOf } from "./anchor.ts";
import { invalidInput } from "./errors.ts";
import type { Author } from "./events.ts";
import { exceeds, formatSize, LIMITS } from "./limits.ts";

export { isDocumentPath } from "./anchor.ts";
export { isId, shortId } from "./events.ts";

export const MAX_TAG_LENGTH = 64;
export const MAX_LABEL_LENGTH = 256;

export function checkSize(text: string, what: string, limit: number): string {
  if (!exceeds(text, limit)) return text;
  throw invalidInput(
    `${what} is over the limit of ${formatSize(limit)}`,
    "Shorten it, or commit the long text as a file and refer to that.",
  );
}

export function checkBody(body: string | undefined): string {
  if (body === undefined) throw invalidInput("a body is required", 'Give one with --body "TEXT".');
  if (body.trim() === "") throw invalidInput("the body is empty", 'Give one with --body "TEXT".');
  return checkSize(body, "the body", LIMITS.body);
}

export function checkSuggestion(text: string, anchor: Anchor): void {
  checkSize(text, "the suggestion", LIMITS.body);
  if (quoteOf(anchor) && anchor.side !== "old") return;
  throw invalidInput("a suggestion needs text in the document to replace", "Select it with --quote or --line.");
}

export function checkTags(tags: readonly string[] = []): string[] {
  const composed = tags.map((tag) => tag.normalize("NFC"));
  const bad = composed.find((tag) => !/^[^\s,\p{Cc}]+$/u.test(tag) || tag.length > MAX_TAG_LENGTH);
  if (bad === undefined) return [...new Set(composed)];
  throw invalidInput(
    `invalid tag '${bad}'`,
    `A tag is 1 to ${MAX_TAG_LENGTH} characters with no spaces or commas. For several, repeat --tag.`,
  );
}

/** A short name on one line: an author, a run, a key. */
export function checkLabel(label: string, what: string): string {
  if (label.trim() === "") throw invalidInput(`${what} is empty`);
  if (label.length > MAX_LABEL_LENGTH || /\p{Cc}/u.test(label)) {
    throw invalidInput(`${what} must be one line of at most ${MAX_LABEL_LENGTH} characters`);
  }
  return label;
}

/** An author from a pair of flags or variables, which `names` names. Half a pair would sign as someone else. */
export function authorFromPair(
  id: string | undefined,
  name: string | undefined,
  names: readonly [id: string, name: string],
): Author | undefined {
  if (id === undefined && name === undefined) return undefined;
  if (id === undefined || name === undefined) {
    const [given, missing] = id === undefined ? [names[1], names[0]] : names;
    throw invalidInput(`half an identity: ${given} is set without ${missing}`, "Set both, or neither.");
  }
  return { id: checkLabel(id, names[0]), name: checkLabel(name, names[1]) };
}

/** Reads `N` or `N-M`. */
export function parseLineRange(range: string): [number, number] {
  const match = /^\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?\s*$/.exec(range);
  const first = Number(match?.[1]);
  const last = Number(match?.[2] ?? first);
  if (first >= 1 && last >= first) return [first, last];
  throw invalidInput(`invalid line range '${range}'`, "Write N or N-M, counting from 1, as in 12 or 12-15.");
}

export function formatLineRange([first, last]: readonly [number, number]): string {
  return first === last ? `${first}` : `${first}-${last}`;
}

export const MIN_ID_PREFIX = 4;

export function checkIdPrefix(prefix: string): string {
  if (prefix.length >= MIN_ID_PREFIX) return prefix.toLowerCase();
  throw invalidInput(`id '${prefix}' is too short`, `Give at least its first ${MIN_ID_PREFIX} characters.`);
}

/** Reads `LINE:COLUMN-LINE:COLUMN`. */
export function parseSpan(span: string): [start: Position, end: Position] {
  const [, line, column, endLine, endColumn] = (/^(\d+):(\d+)-(\d+):(\d+)$/.exec(span) ?? []).map(Number);
  if (line && column && endLine && endColumn)
    return [
      { line, column },
      { line: endLine, column: endColumn },
    ];
  throw invalidInput(`invalid span '${span}'`, "Write LINE:COLUMN-LINE:COLUMN, counting from 1, as in 3:5-3:24.");
}
