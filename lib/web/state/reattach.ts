import { inputFor, type Target } from "../passage/target.ts";
import { activate, app } from "./app.ts";
import { drafts, dropDraft } from "./drafts.ts";
import { write } from "./thread-actions.ts";
import { announce } from "./toasts.ts";
import { onBranch, startComment } from "./writing.ts";

/** Gives a target in a document to the thread or draft that was waiting for one. */
export async function reattach(key: string, document: string, target: Target): Promise<void> {
  const draft = drafts.state.byKey.get(key);
  if (draft) {
    startComment(document, target, { body: draft.body, suggestion: draft.suggestion });
    dropDraft(key);
    app.set({ reattaching: undefined });
    return;
  }
  if (target.type === "removed" || (target.type === "document" && target.removed))
    throw new Error("A thread cannot move to removed lines. Select text that is still there.");
  const { input, blob } = inputFor(await onBranch(document, target));
  app.set({ reattaching: undefined });
  await write("reanchor", { id: key, document, ...input }, { blob });
  announce({ message: "Thread attached" });
  activate(key, { focus: true });
}
