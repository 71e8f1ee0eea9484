import type { DocumentText } from "../../anchor/document/document-text.ts";
import { locateUnchanged } from "../../anchor/find/locate.ts";
import { MarginError } from "../../model/errors.ts";
import { checkSuggestion } from "../../model/rules.ts";
import type { View } from "../read/view.ts";
import { describe, type SelectionInput } from "../select/selection.ts";
import { alignSuggestion } from "../select/suggested-text.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { applyEdit, linesAround } from "./editable-text.ts";
import { editOf, passageChanged, type Suggestion, suggestionOf } from "./rewrite.ts";

/** What `apply` would do to the source, or why it would not. */
export type Preview =
  | {
      /** Where `before` begins, from 1. */
      line: number;
      /** Whole lines, each with its line feed. Both are empty if nothing would change. */
      before: string;
      after: string;
      refusal?: undefined;
    }
  | { refusal: string };

/** Undefined unless the thread is an open suggestion. */
export async function previewOf(view: View, placed: PlacedThread): Promise<Preview | undefined> {
  const { thread, document } = placed;
  if (thread.root?.suggestion === undefined || thread.root.deleted || thread.status !== "open") return undefined;
  const text = (await view.document(document))?.text;
  return text ? preview(text, suggestionOf(placed)) : { refusal: passageChanged(thread.id).message };
}

/** For a suggestion that is not saved yet. */
export async function previewSelection(
  text: DocumentText,
  selection: SelectionInput,
  suggest: string,
): Promise<Preview> {
  const selected = await describe(text, selection);
  checkSuggestion(suggest, selected);
  const { anchor, suggestion } = alignSuggestion(text, selected, selection, suggest);
  return preview(text, { id: "draft", text: suggestion, anchor, location: locateUnchanged(text, anchor) ?? null });
}

async function preview(document: DocumentText, suggestion: Suggestion): Promise<Preview> {
  try {
    const edit = await editOf(document, suggestion);
    const { source } = document;
    const { start } = linesAround(source, edit);
    const line = document.positionAt(start).line;
    if (edit.start === edit.end && edit.text === "")
      return { line: suggestion.location?.start?.line ?? line, before: "", after: "" };
    const changed = applyEdit(source, edit);
    const endsLine = (text: string, at: number): boolean => at === 0 || text[at - 1] === "\n";
    const isWhole = endsLine(source, edit.end) && endsLine(changed, edit.start + edit.text.length);
    const end = isWhole ? edit.end : Math.min(source.length, linesAround(source, edit).end + 1);
    return {
      line,
      before: source.slice(start, end),
      after: changed.slice(start, end + changed.length - source.length),
    };
  } catch (error) {
    if (error instanceof MarginError) return { refusal: error.message };
    throw error;
  }
}
