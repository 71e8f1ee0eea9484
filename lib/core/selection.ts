import type { Anchor } from "../model/anchor.ts";
import { parseLineRange } from "../model/rules.ts";
import { requireText } from "./document.ts";
import type { Draft } from "./draft.ts";
import type { Fields } from "./fields.ts";

/** With neither field, the whole document. With both, the quote within those lines. */
export interface SelectionInput {
  /** A passage: as rendered in Markdown, and as written in any other file. */
  quote?: string;
  /** A source line, or a range such as `"12-15"`. */
  line?: number | string;
}

export const SELECTION_FIELDS: Fields<SelectionInput> = {
  quote: { type: "string", describe: "The passage: as rendered in Markdown, as written in other files" },
  line: { type: "range", describe: "Source lines, N or N-M; with --quote, where to look for it" },
};

/** The anchor for a selection in a document of the work tree. */
export async function anchorFor(draft: Draft, path: string, { quote, line }: SelectionInput): Promise<Anchor> {
  const lines = line === undefined ? undefined : parseLineRange(String(line));
  const [document, { commit }] = await Promise.all([draft.document(path), draft.head()]);
  if (quote === undefined && lines === undefined) return { blob: document?.text?.blob, commit };
  const { describeSelection } = await import("../anchor/describe.ts");
  return { ...(await describeSelection(requireText(path, document).text, { quote, lines })), commit };
}
