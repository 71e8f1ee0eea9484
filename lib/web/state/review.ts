import type { Conversation } from "../../core/results/comment.ts";
import { compareText, groupBy } from "../../model/collections.ts";
import type { ChangedFile, Changes } from "../../server/changes.ts";
import type { FileChange } from "../../server/file-change.ts";
import { app } from "./app.ts";
import { hasEveryWord, wordsOf } from "./filter.ts";
import { marks } from "./marks.ts";
import { recall, remember } from "./storage.ts";
import { Store } from "./store.ts";

/** How the changes are being read. */
export const review = new Store<{
  /** By path, of the files that have come near the window. */
  contents: ReadonlyMap<string, FileChange>;
  isSplit: boolean;
  ignoreSpace: boolean;
  /** The Markdown files that the reader has switched to source, or from it. */
  asSource: ReadonlyMap<string, boolean>;
  /** The files that the reader has opened or closed. The others are open until they are viewed. */
  isOpen: ReadonlyMap<string, boolean>;
  /** Only files with all these words in their path show. */
  query: string;
  /** The file at the top of the window. */
  current?: string;
}>({
  contents: new Map(),
  isSplit: recall("margin:isSplit") !== undefined,
  ignoreSpace: recall("margin:ignoreSpace") !== undefined,
  asSource: new Map(),
  isOpen: new Map(),
  query: "",
});

export function togglePreference(name: "isSplit" | "ignoreSpace"): void {
  review.set({ [name]: !review.state[name] });
  remember(`margin:${name}`, review.state[name] ? "yes" : undefined);
}

export function isAsSource(path: string): boolean {
  const { asSource, contents } = review.state;
  return asSource.get(path) ?? contents.get(path)?.tracked?.prefersSource ?? false;
}

export function showAsSource(path: string, isWanted = !isAsSource(path)): void {
  review.set({ asSource: new Map(review.state.asSource).set(path, isWanted) });
}

export function setOpen(path: string, isOpen: boolean): void {
  review.set({ isOpen: new Map(review.state.isOpen).set(path, isOpen) });
}

/** The fingerprint is of the file's change, so the mark outlives a rebase and lapses with any edit. */
export function viewedMark({ path, fingerprint, version }: ChangedFile): string {
  return `${fingerprint || version} ${path}`;
}

export function isViewed(file: ChangedFile): boolean {
  return marks.viewed.state.all.has(viewedMark(file));
}

const GENERATED = /(?:^|\/)(?:package-lock\.json|pnpm-lock\.yaml|go\.sum)$|\.(?:lock|min\.js|min\.css|map)$/;
const MOST_ROWS_UNASKED = 5000;

/** Why a file begins closed, if it does. */
export function reasonToSkip({ path, rows }: ChangedFile): string | undefined {
  return GENERATED.test(path) ? "Generated" : rows > MOST_ROWS_UNASKED ? "Large" : undefined;
}

export function isOpen(file: ChangedFile): boolean {
  return review.state.isOpen.get(file.path) ?? !(isViewed(file) || reasonToSkip(file));
}

/** As a tree lists them: in each folder, its folders first. */
export function inTreeOrder(files: readonly ChangedFile[]): ChangedFile[] {
  const keyOf = ({ path }: ChangedFile): string =>
    path.replace(/[^/]+\/?/g, (part) => (part.endsWith("/") ? "0" : "1") + part);
  return files.toSorted((a, b) => compareText(keyOf(a), keyOf(b)));
}

export function matchingFiles(files: readonly ChangedFile[], query: string): ChangedFile[] {
  const words = wordsOf(query);
  return files.filter(({ path, oldPath }) => hasEveryWord(`${path} ${oldPath}`, words));
}

export function listedFiles(): ChangedFile[] {
  return matchingFiles(app.state.changes?.files ?? [], review.state.query);
}

const grouped = new WeakMap<object, Map<string, Conversation[]>>();

export function threadsOn(changes: Changes | undefined, path: string): Conversation[] {
  if (!changes) return [];
  const groups = grouped.get(changes.threads) ?? groupBy(changes.threads, ({ comment }) => comment.documentId);
  grouped.set(changes.threads, groups);
  return groups.get(path) ?? [];
}

export function countOpenOn(changes: Changes | undefined, path: string): number {
  return threadsOn(changes, path).filter(({ comment }) => comment.status === "open").length;
}
