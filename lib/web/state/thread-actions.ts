import type { Comment } from "../../core/results/comment.ts";
import type { Status } from "../../model/events.ts";
import { call } from "./api.ts";
import { activate, app } from "./app.ts";
import { refresh, showWritten } from "./load.ts";
import { hrefOf, routeToThread } from "./route.ts";
import { announce, close, complain, toasts } from "./toasts.ts";

/** Performs an operation, and shows what came of it. */
export async function write<Result>(...request: Parameters<typeof call>): Promise<Result> {
  try {
    return await call<Result>(...request);
  } finally {
    await refresh();
  }
}

/** Like `write`, and quicker to show, for an operation that changes one comment and does not move it. */
export async function change(operation: string, input: object): Promise<void> {
  showWritten(await call<Comment>(operation, input));
}

const STATUSES: Record<Status, { operation: string; done: string }> = {
  open: { operation: "reopen", done: "Thread reopened" },
  resolved: { operation: "resolve", done: "Thread resolved" },
  dismissed: { operation: "dismiss", done: "Thread dismissed" },
};

export function setStatus({ id, status: before }: Comment, status: Status): Promise<void> {
  const undo = (): Promise<void> =>
    change(STATUSES[before].operation, { id }).then(() => activate(id, { focus: true }));
  return change(STATUSES[status].operation, { id }).then(() => {
    if (app.state.active === id && status !== "open") app.set({ active: undefined });
    announce({ message: STATUSES[status].done, undo });
  }, complain);
}

export function setTags({ id }: Comment, field: "tag" | "untag", tags: readonly string[]): Promise<void> {
  const undo = (): Promise<void> => change("edit", { id, [field === "tag" ? "untag" : "tag"]: tags });
  const message = `${field === "tag" ? "Tagged" : "Removed the tag"} ${tags.join(", ")}`;
  return change("edit", { id, [field]: tags }).then(() => announce({ message, undo }), complain);
}

export function keepVersion({ id }: Comment, body: string): Promise<void> {
  return change("edit", { id, body }).then(() => announce({ message: "Version kept" }), complain);
}

export function applySuggestion({ id, documentId }: Comment): Promise<void> {
  const undo = (): Promise<void> => write("page/undo-apply", { id }).then(() => activate(id, { focus: true }));
  return write("page/apply", { id }).then(() => announce({ message: `Applied to ${documentId}`, undo }), complain);
}

/** A deletion is final in the log, so it waits until it can no longer be undone. */
export function deleteSoon({ id, parentId }: Comment): void {
  const { ref } = app.state.route;
  const unhide = (): void => app.set({ deleting: app.state.deleting.filter((other) => other !== id) });
  app.set({ deleting: [...app.state.deleting, id] });
  announce({
    message: parentId ? "Reply deleted" : "Comment deleted",
    undo: unhide,
    onKept: () => void write("delete", { id, ref }, { keepalive: true }).catch(complain).finally(unhide),
  });
}

/** For when the tab closes: the requests outlive it. */
export function finishDeletions(): void {
  toasts.state.shown.forEach(close);
}

export function copyLink(comment: Comment): Promise<void> {
  const link = location.origin + hrefOf(routeToThread(comment));
  return navigator.clipboard.writeText(link).then(() => announce({ message: "Link copied" }), complain);
}
