import type { DocumentText } from "../../anchor/document/document-text.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { isRecord, isString, shape } from "../../model/shapes.ts";
import { follow, type Target } from "../passage/target.ts";
import { app } from "./app.ts";
import { recall, remember, storedKeys } from "./storage.ts";
import { Store } from "./store.ts";

/** What a draft is for. It stays the same object while the text is typed. */
export type Subject = { key: string; document: string; ref?: string } & (
  | { type: "new"; target: Target }
  | { type: "reply"; thread: string }
  | { type: "edit"; thread: string; id: string; original: string }
);

export interface Draft {
  subject: Subject;
  body: string;
  suggestion?: string;
  /** Why the last save failed. */
  error?: string;
}

export const drafts = new Store<{
  byKey: ReadonlyMap<string, Draft>;
  /** Asks for the caret in this draft. A new object is a new request. */
  focus?: { key: string };
}>({ byKey: new Map() });

const isDraft = shape({ body: isString, subject: shape({ key: isString, document: isString, type: isString }) });

let prefix = "";
/** The drafts that the browser would not store. */
const unstored = new Set<string>();

/** Each draft has a key of its own in the browser's storage, so that two tabs cannot overwrite each other's. */
export function restoreDrafts(root: string): void {
  prefix = `margin:draft:${root}\n`;
  const restore = (storageKey: string): void => {
    const stored = parseJsonOrUndefined(recall(storageKey) ?? "");
    show(
      storageKey.slice(prefix.length),
      isRecord(stored) && isDraft(stored) ? (stored as unknown as Draft) : undefined,
    );
  };
  storedKeys(prefix).forEach(restore);
  addEventListener("storage", ({ key }) => key?.startsWith(prefix) && restore(key));
  addEventListener("beforeunload", (event) => unstored.size > 0 && event.preventDefault());
}

/** A draft is for the branch that it was begun on, and shows on no other. */
export function subjectsHere({ byKey } = drafts.state): Subject[] {
  return Array.from(byKey.values(), ({ subject }) => subject).filter(({ ref }) => ref === app.state.route.ref);
}

export function isBlank({ body, suggestion }: Draft): boolean {
  return body.trim() === "" && suggestion === undefined;
}

/** Nothing is lost if it is thrown away. */
export function isUntouched(draft: Draft): boolean {
  return isBlank(draft) || (draft.subject.type === "edit" && draft.body === draft.subject.original);
}

export function keepDraft(draft: Draft): void {
  const { key } = draft.subject;
  const stored = isBlank(draft) ? undefined : JSON.stringify({ ...draft, error: undefined });
  if (remember(prefix + key, stored) || stored === undefined) unstored.delete(key);
  else unstored.add(key);
  show(key, draft);
}

export function changeDraft(key: string, change: Partial<Draft>): void {
  const draft = drafts.state.byKey.get(key);
  if (draft) keepDraft({ ...draft, ...change });
}

export function dropDraft(key: string): void {
  remember(prefix + key, undefined);
  unstored.delete(key);
  show(key, undefined);
}

/** Moves the drafts on a document along with their passages. */
export async function followDrafts(text: DocumentText): Promise<void> {
  for (const subject of subjectsHere()) {
    if (subject.type !== "new" || subject.document !== text.path) continue;
    const target = await follow(subject.target, text);
    if (target !== subject.target) changeDraft(subject.key, { subject: { ...subject, target } });
  }
}

function show(key: string, draft: Draft | undefined): void {
  const byKey = new Map(drafts.state.byKey);
  if (draft) byKey.set(key, draft);
  else byKey.delete(key);
  drafts.set({ byKey });
}
