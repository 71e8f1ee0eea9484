import { DocumentText } from "../../anchor/document/document-text.ts";
import type { Comment } from "../../core/results/comment.ts";
import type { DocumentData } from "../../server/page-data.ts";
import { follow, inputFor, type Target, withRemoved } from "../passage/target.ts";
import { call, callAll, RequestError, read } from "./api.ts";
import { activate, app, checkMayWrite } from "./app.ts";
import { changeDraft, type Draft, drafts, dropDraft, isBlank, isUntouched, keepDraft, type Subject } from "./drafts.ts";
import { refresh, showWritten } from "./load.ts";
import { change, write } from "./thread-actions.ts";
import { announce } from "./toasts.ts";

export function startComment(
  document: string,
  target: Target,
  text: Partial<Pick<Draft, "body" | "suggestion">> = {},
): void {
  const key = `new:${crypto.randomUUID()}`;
  app.set({ afloat: target.type === "document" ? key : undefined });
  resume({ subject: { key, document, type: "new", target }, body: "", ...text });
}

/** A thread belongs to the branch as it is now, so what was selected in one of its commits is found again there. */
export async function onBranch(path: string, target: Target): Promise<Target> {
  if (!app.state.route.commit || !("anchor" in target)) return target;
  const { source = "", blob = "" } = await read<DocumentData>("document", { path, view: "source" });
  const found = await follow(target, new DocumentText(path, source, blob));
  if ("location" in found && found.location.start) return found;
  throw new Error("A later commit has changed this text. Switch to the whole change, and select it there.");
}

export function replyKey(thread: string): string {
  return `reply:${thread}`;
}

export function startReply({ id, documentId }: Comment): void {
  resume({ subject: { key: replyKey(id), document: documentId, type: "reply", thread: id }, body: "" });
}

export function editKey(id: string): string {
  return `edit:${id}`;
}

export function startEdit({ id, parentId = id, documentId: document, body }: Comment): void {
  resume({ subject: { key: editKey(id), document, type: "edit", thread: parentId, id, original: body }, body });
}

/** The card that a draft is written in. */
export function cardOf(subject: Subject): string {
  return subject.type === "new" ? subject.key : subject.thread;
}

/** A draft that is under way for the same subject is kept. */
function resume(draft: Draft): void {
  const { key } = draft.subject;
  if (!checkMayWrite()) return;
  if (!drafts.state.byKey.has(key)) keepDraft({ ...draft, subject: { ...draft.subject, ref: app.state.route.ref } });
  activate(cardOf(draft.subject));
  drafts.set({ focus: { key } });
}

export function discard(draft: Draft): void {
  dropDraft(draft.subject.key);
  if (!isUntouched(draft)) announce({ message: "Draft discarded", undo: () => resume(draft) });
}

/** An empty draft goes when its card is left. */
export function dropBlankDrafts(): void {
  const { active, reattaching } = app.state;
  for (const draft of drafts.state.byKey.values())
    if (isBlank(draft) && ![active, reattaching].includes(cardOf(draft.subject))) dropDraft(draft.subject.key);
}

/** The draft goes only once the server has written it. With `andResolve`, a reply closes its thread in the same write. */
export async function save(key: string, { andResolve = false } = {}): Promise<void> {
  try {
    const saved = await send(key, andResolve).catch(async (error) => {
      if (!(error instanceof RequestError && error.status === 412)) throw error;
      // The document changed a moment ago. Reading it moves the draft with its passage, or marks the passage as lost.
      await refresh();
      return send(key, andResolve);
    });
    const draft = drafts.state.byKey.get(key);
    dropDraft(key);
    showWritten(saved);
    // Unless the writer has gone on to another card in the meantime.
    if (app.state.afloat === key) app.set({ afloat: saved.id });
    if (draft && app.state.active === cardOf(draft.subject)) {
      if (andResolve) app.set({ active: undefined });
      else activate(saved.parentId ?? saved.id, { focus: true });
    }
    if (draft) offerUndo(draft, saved, andResolve);
  } catch (error) {
    changeDraft(key, { error: error instanceof Error ? error.message : String(error) });
  }
}

async function send(key: string, andResolve: boolean): Promise<Comment> {
  const draft = drafts.state.byKey.get(key);
  if (!draft) throw new Error("The draft is gone.");
  const { subject, body, suggestion } = draft;
  if (subject.type === "reply") {
    const reply = { id: subject.thread, body };
    if (!andResolve) return call("reply", reply);
    const [written, root] = await callAll<[Comment, Comment]>([
      ["reply", reply],
      ["resolve", { id: subject.thread }],
    ]);
    showWritten(root);
    return written;
  }
  if (subject.type === "edit") return call("edit", { id: subject.id, body });
  const { input, blob } = inputFor(await onBranch(subject.document, subject.target));
  const text = withRemoved(body, subject.target);
  const words = { body: text.trim() === "" ? undefined : text, suggest: suggestion };
  return call("add", { document: subject.document, ref: subject.ref, ...words, ...input }, { blob });
}

function offerUndo(draft: Draft, { id, parentId }: Comment, hasResolved: boolean): void {
  const { subject } = draft;
  if (subject.type === "edit") {
    announce({ message: "Edit saved", undo: () => change("edit", { id, body: subject.original }) });
    return;
  }
  const takeBack = async (): Promise<void> => {
    keepDraft({ ...draft, error: undefined });
    if (hasResolved) await call("reopen", { id: parentId });
    await write("delete", { id });
    resume(draft);
  };
  const message = subject.type === "new" ? "Comment added" : hasResolved ? "Replied and resolved" : "Reply added";
  announce({ message, undo: takeBack });
}
