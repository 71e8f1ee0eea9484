import { likeness } from "../../anchor/document/sketch.ts";
import { type Anchor, WHOLE_BRANCH } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import { ID_FIELD } from "../fields.ts";
import { selectThreads } from "../query/filter.ts";
import { keepAtHome } from "../query/on-branch.ts";
import { resolveDocument } from "../read/document-name.ts";
import { isIgnored } from "../read/work-tree-snapshot.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import { anchorFor, describeWhole, SELECTION_FIELDS, type SelectionInput, selectsText } from "../select/selection.ts";
import { requireShareable, shareable } from "../select/shareable.ts";
import { type PlacedThread, placeThread } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { branchToRecord, type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface ReanchorInput extends SelectionInput, ThreadWriterInput {
  /** The thread to move. Give this or `all`. */
  id?: string;
  /** With `id`, where to move it, by default the document that it is on. With `all`, the only one to record. */
  document?: string;
  /** Records where each open thread is today. Orphans are left as they are. */
  all?: boolean;
  /** Accepts text that a filter keeps out of git, and a file of a nested repository. */
  force?: boolean;
}

/** A comment on a whole document gets a new anchor once the document's likeness to the old one falls below this. */
const DRIFTED = 0.8;

/** Gives the thread that was moved; with `all`, those whose place was recorded. */
export const reanchor: Operation<ReanchorInput, Comment | Comment[]> = {
  name: "reanchor",
  summary: "Move a thread to another passage, or record where all threads are today",
  fields: {
    id: { ...ID_FIELD, required: false },
    document: {
      type: "string",
      aliases: ["file"],
      describe: "The document to move it to; with --all, only this document's threads",
    },
    ...SELECTION_FIELDS,
    all: { type: "boolean", describe: "Store the current place of every open thread whose text can be found" },
    force: {
      type: "boolean",
      describe: "Move it even to text that a git filter encrypts, or into a nested repository",
    },
    ...THREAD_WRITER_FIELDS,
  },
  async run(draft, input): Promise<Comment | Comment[]> {
    if (input.all && input.id === undefined && !selectsText(input)) return recordAll(draft, input);
    if (!input.all && input.id !== undefined) return move(draft, input.id, input);
    throw invalidInput(
      "give either a thread's id or --all",
      "Run `margin reanchor ID --quote TEXT`, or `margin reanchor --all` by itself.",
    );
  },
};

async function move(draft: Draft, id: string, input: ReanchorInput): Promise<Comment> {
  if (!selectsText(input) && input.document === undefined) {
    throw invalidInput("nowhere to move the thread to", "Give --quote or --line, or --document for a whole document.");
  }
  const { thread } = await draft.find(id);
  const current = input.document ?? (await placeThread(draft, thread)).document;
  if (current === WHOLE_BRANCH) {
    throw input.document === undefined
      ? invalidInput(
          "the thread is on the branch as a whole, which has no text to select",
          "Name a file with --document.",
        )
      : invalidInput(
          "a thread cannot be moved to the branch as a whole",
          "Start one there with `margin add . -m TEXT`.",
        );
  }
  const document = resolveDocument(draft, input.document ?? `${draft.workspace.root}/${current}`, {
    isHearsay: input.document === undefined,
  });
  const anchor = await requireShareable(
    draft,
    { document, anchor: await anchorFor(draft, document, input) },
    input.force,
  );
  const branch = await branchToRecord(draft);
  const moved = await draft.extend(thread, { type: "reanchor", document, anchor, branch }, input);
  return presentMessage(draft, moved.thread, thread.id);
}

async function recordAll(draft: Draft, input: ReanchorInput): Promise<Comment[]> {
  const { commit } = await draft.head();
  const threads = await keepAtHome(draft, await selectThreads(draft, { document: input.document }));
  const recorded: Comment[] = [];
  for (const [index, placed] of threads.entries()) {
    const today = await todaysAnchor(draft, placed);
    const anchor = today && (await shareable(draft, { document: placed.document, anchor: today }, input.force));
    draft.workspace.progress("Recording", index + 1, threads.length);
    if (!anchor) continue;
    const change = { type: "reanchor", document: placed.document, anchor: { ...anchor, commit }, auto: true } as const;
    const { thread } = await draft.extend(placed.thread, change, input);
    recorded.push(await presentMessage(draft, thread, thread.id));
  }
  return recorded;
}

/** Undefined if the stored anchor is still current, or the thread's place is not known. */
async function todaysAnchor(
  draft: Draft,
  { thread: { placement }, document: path, location }: PlacedThread,
): Promise<Anchor | undefined> {
  // A comment on removed text is about that text, wherever its replacement goes.
  if (!placement || placement.anchor.side === "old" || location?.state === "orphaned") return undefined;
  if (path === WHOLE_BRANCH) return undefined;
  const { anchor } = placement;
  const document = await draft.document(path);
  if (isIgnored(document)) return undefined;
  const isRenamed = path !== placement.document;
  if (!location) {
    const whole = describeWhole(document);
    const hasDrifted = whole.blob !== anchor.blob && likeness(whole.sketch ?? "", anchor.sketch ?? "") < DRIFTED;
    return isRenamed || hasDrifted ? whole : undefined;
  }
  const text = document?.text;
  const span = text?.spanOf(location);
  if (!text || !span || (!isRenamed && text.blob === anchor.blob)) return undefined;
  const { describeSpan } = await import("../../anchor/describe/describe.ts");
  const mode = anchor.in === "lines" || anchor.in === "source" ? anchor.in : text.defaultMode;
  // A passage that has outgrown a limit keeps the anchor that still finds it.
  return describeSpan(await text.readAs(anchor), span, mode).catch(() => undefined);
}
