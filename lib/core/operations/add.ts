import { KINDS, type Kind } from "../../model/events.ts";
import { checkBody, checkSuggestion, checkTags } from "../../model/rules.ts";
import type { Comment } from "../comment.ts";
import { resolveDocument } from "../document-name.ts";
import { toList } from "../fields.ts";
import { WRITER_FIELDS, type WriterInput } from "../identity.ts";
import type { Operation } from "../operation.ts";
import { presentMessage } from "../present.ts";
import { anchorFor, SELECTION_FIELDS, type SelectionInput } from "../selection.ts";
import { BODY_FIELD, TAG_FIELD } from "./common-fields.ts";

export interface AddInput extends SelectionInput, WriterInput {
  /** A path from the current folder, or else from the root. */
  document: string;
  body?: string;
  /** By default `comment`, or `suggestion` with `suggest`. */
  kind?: Kind;
  /** Text to propose in place of the selection; empty proposes to delete it. */
  suggest?: string;
  tag?: string | readonly string[];
}

export const add: Operation<AddInput, Comment> = {
  name: "add",
  summary: "Comment on a document, some of its lines, or a passage",
  fields: {
    document: { type: "string", required: true, aliases: ["file"], describe: "The document to comment on" },
    body: BODY_FIELD,
    ...SELECTION_FIELDS,
    kind: { type: "string", choices: KINDS, describe: "What sort of comment it is [default: comment]" },
    suggest: { type: "string", describe: "Propose this text in place of the selection; empty deletes it" },
    tag: TAG_FIELD,
    ...WRITER_FIELDS,
  },
  async run(draft, input): Promise<Comment> {
    const { suggest, kind = suggest === undefined ? "comment" : "suggestion" } = input;
    // A suggestion can speak for itself.
    const body = suggest !== undefined && input.body === undefined ? "" : checkBody(input.body);
    const tags = checkTags(toList(input.tag));
    const document = resolveDocument(draft, input.document);
    const log = draft.logFor(document);
    const [signature, anchor] = await Promise.all([draft.sign(log, input), anchorFor(draft, document, input)]);
    if (suggest !== undefined) checkSuggestion(suggest, anchor);
    const thread = draft.append(log, {
      ...signature,
      type: "comment",
      body,
      document,
      anchor,
      kind: kind === "comment" ? undefined : kind,
      suggestion: suggest,
      tags: tags.length > 0 ? tags : undefined,
      branch: (await draft.head()).branch,
    });
    return presentMessage(draft, thread, thread.id);
  },
};
