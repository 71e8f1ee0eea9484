import { invalidInput } from "../../model/errors.ts";
import { shortId } from "../../model/rules.ts";
import { ID_FIELD } from "../fields.ts";
import { requireText } from "../read/document.ts";
import { resolveDocument } from "../read/document-name.ts";
import { SELECTION_FIELDS, type SelectionInput } from "../select/selection.ts";
import type { Preview } from "../suggestions/preview.ts";
import { placeThread } from "../tracking/placing.ts";
import { type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

/** Either `id`, or a suggestion that is not saved yet, as `add` would take it. */
export interface PreviewInput extends SelectionInput, Pick<ThreadWriterInput, "ref"> {
  id?: string;
  document?: string;
  suggest?: string;
}

export const preview: Operation<PreviewInput, Preview> = {
  name: "preview",
  summary: "Give the change to the source that applying a suggestion would make",
  fields: {
    id: { ...ID_FIELD, required: false },
    document: { type: "string", describe: "The document of a suggestion that is not saved yet" },
    ...SELECTION_FIELDS,
    suggest: { type: "string", describe: "The text proposed in place of the selection" },
    ref: THREAD_WRITER_FIELDS.ref,
  },
  async run(draft, input): Promise<Preview> {
    const { id, document, suggest } = input;
    const { previewOf, previewSelection } = await import("../suggestions/preview.ts");
    if (id !== undefined) {
      const { thread } = await draft.find(id);
      const found = await previewOf(draft, await placeThread(draft, thread));
      return found ?? { refusal: `${shortId(thread.id)} is not an open suggestion` };
    }
    if (document === undefined || suggest === undefined)
      throw invalidInput("there is nothing to preview", "Give --id, or --document with a selection and --suggest.");
    const path = resolveDocument(draft, document);
    return previewSelection(requireText(path, await draft.document(path)).text, input, suggest);
  },
};
