import type { Dialect } from "../../markdown/dialect.ts";
import type { Span } from "../../text/offsets.ts";
import type { Change } from "./changed-words.ts";
import { applyEdit } from "./editable-text.ts";
import { MarkdownLayout } from "./markdown-layout.ts";

/** Signs that can be markup. Where a suggestion only repeats them from the passage, they are masked, and so stay text. */
const SIGNS = /[\\`*_~[\]<>&$|#+=!-]|(?<=\d)[.)]|:(?=:)/g;

/** Of the document that a source is a part of. */
export interface Surroundings {
  dialect: Dialect;
  labels: readonly string[];
  /** The part is not the first, so it has no front matter. */
  continued: boolean;
}

/** What a suggestion asks of a passage. The passage and the changes count in the rendered text. */
export interface Intent {
  passage: Span;
  suggestion: string;
  changes: Change[];
  /** The suggestion by itself, where only its changed words can be markup. Its source has the suggestion's offsets. */
  alone: MarkdownLayout;
}

export function intentOf(passage: Span, suggestion: string, changes: Change[], surroundings: Surroundings): Intent {
  const masked = changes.reduce(
    (text, { at, text: own }) => applyEdit(text, { start: at, end: at + own.length, text: own }),
    suggestion.replace(SIGNS, "%"),
  );
  return { passage, suggestion, changes, alone: new MarkdownLayout(masked, { ...surroundings, continued: true }) };
}

export function inSuggestion({ at, text }: Change): Span {
  return { start: at, end: at + text.length };
}
