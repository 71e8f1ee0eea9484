import type { DocumentText } from "../../anchor/document/document-text.ts";
import { sketchOf } from "../../anchor/document/sketch.ts";
import type { Anchor } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import { parseLineRange, parseSpan } from "../../model/rules.ts";
import type { Fields } from "../fields.ts";
import { type Document, requireText } from "../read/document.ts";
import type { Draft } from "../write/draft.ts";

/** With none of these, the whole document. With `quote` and `line`, the quote within those lines. */
export interface SelectionInput {
  /** A passage: as rendered in Markdown, and as written in any other file. */
  quote?: string;
  /** A source line, or a range such as `"12-15"`. */
  line?: number | string;
  /** A passage by its place in the source, as a location gives it: `"3:5-3:24"`. For editors, which know no quote. */
  span?: string;
}

export const SELECTION_FIELDS: Fields<SelectionInput> = {
  quote: { type: "string", describe: "The words of the passage; in a Markdown file, as they read when rendered" },
  line: { type: "range", describe: "Source lines, N or N-M; with --quote, where to look for it" },
  span: { type: "string", describe: "The passage by its place in the source, LINE:COLUMN-LINE:COLUMN" },
};

export function selectsText({ quote, line, span }: SelectionInput): boolean {
  return quote !== undefined || line !== undefined || span !== undefined;
}

/** The anchor for a selection in a document of the work tree. */
export async function anchorFor(draft: Draft, path: string, selection: SelectionInput): Promise<Anchor> {
  const document = await draft.document(path);
  const [anchor, { commit }] = await Promise.all([
    selectsText(selection) ? describe(requireText(path, document).text, selection) : describeWhole(document),
    draft.head(),
  ]);
  return { ...anchor, commit };
}

/** Nothing is selected, but the document must still be recognised when it moves. */
export function describeWhole(document: Document | undefined): Anchor {
  return document?.text ? { blob: document.text.blob, sketch: sketchOf(document.text) } : {};
}

/** The anchor, as yet without a commit, for a selection in any version of a document. */
export async function describe(text: DocumentText, { quote, line, span }: SelectionInput): Promise<Anchor> {
  const { describeSelection, describeSpan } = await import("../../anchor/describe/describe.ts");
  if (span === undefined)
    return describeSelection(text, { quote, lines: line === undefined ? undefined : parseLineRange(String(line)) });
  if (quote !== undefined || line !== undefined)
    throw invalidInput("--span cannot go with --quote or --line", "Give one or the other.");
  const [start, end] = parseSpan(span).map((position) => text.offsetAt(position));
  if (start === undefined || end === undefined)
    throw invalidInput(
      `span ${span} is outside document '${text.path}'`,
      "Columns count from 1, and the end is exclusive.",
    );
  return describeSpan(text, { start, end }, text.defaultMode);
}
