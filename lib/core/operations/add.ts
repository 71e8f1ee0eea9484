import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import { KINDS, type Kind } from "../../model/events.ts";
import { checkBody, checkSuggestion, checkTags } from "../../model/rules.ts";
import type { Placement } from "../../model/thread.ts";
import { branchAsDocument } from "../../store/log-paths.ts";
import { BODY_FIELD, TAG_FIELD, toList } from "../fields.ts";
import { findFile, findFolder, resolveDocument } from "../read/document-name.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import type { DiffSelectionInput } from "../select/diff-selection.ts";
import { anchorFor, SELECTION_FIELDS, type SelectionInput, selectsText } from "../select/selection.ts";
import { requireShareable } from "../select/shareable.ts";
import { alignSuggestion } from "../select/suggested-text.ts";
import type { Draft } from "../write/draft.ts";
import { type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface AddInput extends SelectionInput, DiffSelectionInput, ThreadWriterInput {
  /** A path from the current folder, or else from the root, with `:LINE` if you like. `.` is the branch as a whole. */
  document: string;
  body?: string;
  /** The body's first paragraph. */
  summary?: string;
  /** The body's later paragraphs. */
  rationale?: string;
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
    document: {
      type: "string",
      required: true,
      aliases: ["file"],
      describe: "The document to comment on, FILE:LINE, a link to a passage in it, or . for the branch as a whole",
    },
    body: BODY_FIELD,
    summary: { type: "string", describe: "The body's first paragraph" },
    rationale: { type: "string", describe: "The body's later paragraphs" },
    ...SELECTION_FIELDS,
    newLine: { type: "range", describe: "Lines on the new side of the branch's diff, N or N-M" },
    oldLine: { type: "range", describe: "Lines on the old side of the branch's diff, N or N-M" },
    base: {
      type: "string",
      describe: "What the diff is against [default: the default branch, or the parent in a Graphite stack]",
    },
    force: {
      type: "boolean",
      describe: "Comment even on lines outside the diff, on text that a git filter encrypts, or in a nested repository",
    },
    kind: { type: "string", choices: KINDS, describe: "What sort of comment it is [default: comment]" },
    suggest: { type: "string", describe: "Propose this text in place of the selection; empty deletes it" },
    tag: TAG_FIELD,
    ...THREAD_WRITER_FIELDS,
  },
  async run(draft, input): Promise<Comment> {
    const { suggest, kind = suggest === undefined ? "comment" : "suggestion" } = input;
    const text = joinParagraphs(input);
    // A suggestion can speak for itself.
    const body = suggest !== undefined && text === undefined ? "" : checkBody(text);
    const tags = checkTags(toList(input.tag));
    const { document, anchor: selected } = await select(draft, withLineOfName(draft, input));
    if (suggest !== undefined) checkSuggestion(suggest, selected);
    const { anchor, suggestion } =
      suggest === undefined
        ? { anchor: selected, suggestion: undefined }
        : alignSuggestion((await draft.document(document))?.text, selected, input, suggest);
    const { branch } = await draft.head();
    const log = draft.logFor(document === WHOLE_BRANCH ? branchAsDocument(branch ?? "HEAD") : document);
    const signature = await draft.sign(log, input);
    const thread = draft.append(log, {
      ...signature,
      type: "comment",
      body,
      document,
      anchor: await requireShareable(draft, { document, anchor }, input.force),
      kind: kind === "comment" ? undefined : kind,
      suggestion,
      tags: tags.length > 0 ? tags : undefined,
      branch,
    });
    return presentMessage(draft, thread, thread.id);
  },
};

function joinParagraphs({ summary, body, rationale }: AddInput): string | undefined {
  if (summary === undefined && rationale === undefined) return body;
  return [summary, body, rationale].flatMap((part) => part?.trimEnd() || []).join("\n\n");
}

async function select(draft: Draft, input: AddInput): Promise<Placement> {
  if (input.document === WHOLE_BRANCH) {
    if (selectsText(input) || (input.newLine ?? input.oldLine ?? input.base) !== undefined)
      throw invalidInput("'.' is the branch as a whole, which has no lines or text to select", "Name a file.");
    return { document: WHOLE_BRANCH, anchor: { commit: (await draft.head()).commit } };
  }
  if (input.newLine !== undefined || input.oldLine !== undefined) {
    const { selectInDiff } = await import("../select/diff-selection.ts");
    return selectInDiff(draft, input.document, input);
  }
  const isLink = input.document.includes("#");
  if (!isLink && findFile(draft, input.document) === undefined) {
    const folder = findFolder(draft, input.document);
    // The only folder that is a document is a submodule.
    if (folder && (await draft.document(folder)))
      return { document: folder, anchor: await anchorFor(draft, folder, input) };
    const { selectDeleted } = await import("../select/diff-selection.ts");
    const deleted = await selectDeleted(draft, input.document, input);
    if (deleted) return deleted;
  }
  if (input.base !== undefined)
    throw invalidInput("--base goes with --new-line or --old-line", "Give one of them, or leave --base out.");
  if (isLink) {
    const { resolvePassageLink } = await import("../select/passage-link.ts");
    const linked = await resolvePassageLink(draft, input.document);
    if (linked && selectsText(input))
      throw invalidInput("a link cannot go with --quote, --line or --span", "Give one or the other.");
    if (linked) return linked;
  }
  const document = resolveDocument(draft, input.document);
  return { document, anchor: await anchorFor(draft, document, input) };
}

/** Takes `cart.ts:51`, as `list` prints it, for `cart.ts --line 51`, unless a file has that very name. */
function withLineOfName(draft: Draft, input: AddInput): AddInput {
  const [, document, line] = /^(.+):(\d+(?:-\d+)?)$/s.exec(input.document) ?? [];
  if (document === undefined || findFile(draft, input.document) !== undefined) return input;
  if (findFile(draft, document) === undefined) return input;
  if ((input.line ?? input.span ?? input.newLine ?? input.oldLine) !== undefined)
    throw invalidInput(
      `'${input.document}' names its line already`,
      "Leave out either the :LINE or the flag for lines.",
    );
  return { ...input, document, line };
}
