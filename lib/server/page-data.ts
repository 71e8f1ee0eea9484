import { context } from "../core/operations/context.ts";
import { perform } from "../core/operations/operation.ts";
import { selectThreads } from "../core/query/filter.ts";
import { type Base, type Hunk, readBranchDiff, resolveBase } from "../core/read/branch-diff.ts";
import type { UnignoredWorkspace } from "../core/read/unignored.ts";
import { View } from "../core/read/view.ts";
import type { Conversation } from "../core/results/comment.ts";
import { presentThread } from "../core/results/present.ts";
import { countUncommitted } from "../core/sharing/uncommitted.ts";
import { Draft } from "../core/write/draft.ts";
import { resolveAuthor } from "../core/write/identity.ts";
import { groupBy } from "../model/collections.ts";
import type { Author } from "../model/events.ts";
import { type Rendered, renderedOf } from "./rendered-documents.ts";

export interface Overview {
  branch?: string;
  author: Author;
  documents: string[];
  /** How many each document has, if any. A document that is gone may be among them. */
  openThreads: [path: string, count: number][];
  uncommitted: number;
}

export async function readOverview({ workspace, documents }: UnignoredWorkspace): Promise<Overview> {
  const draft = new Draft(workspace);
  const [{ branch }, author, uncommitted, open] = await Promise.all([
    draft.head(),
    resolveAuthor(workspace, {}, draft.settings),
    countUncommitted(workspace),
    selectThreads(draft, {}),
  ]);
  const byDocument = groupBy(open, ({ document }) => document);
  const openThreads: Overview["openThreads"] = Array.from(byDocument, ([path, own]) => [path, own.length]);
  return { branch, author, documents, openThreads, uncommitted };
}

export interface DocumentData {
  blob?: string;
  /** Left out, with `rendered`, when the page has said that it knows this version. */
  source?: string;
  rendered?: Rendered;
  /** Why a file has no text. With neither this nor a blob, there is no such file. */
  reason?: string;
  /** Of a file that is gone: where its threads have followed it to. */
  movedTo?: string;
  threads: Conversation[];
}

export async function readDocument({ workspace }: UnignoredWorkspace, query: URLSearchParams): Promise<DocumentData> {
  const view = new View(workspace);
  const path = query.get("path") ?? "";
  const document = await view.document(path);
  // Naming a document that is not there is an error unless it has threads, and here it is only an empty page.
  const placed = await selectThreads(view, { document: document && path, status: "all" });
  const threads = placed.filter((thread) => document || thread.document === path).map(presentThread);
  if (!document) {
    const moved = placed.find((one) => one.thread.placement?.document === path && one.document !== path);
    return { movedTo: moved?.document, threads };
  }
  if (!document.text) return { reason: document.reason, threads };
  const { blob, source, isMarkdown } = document.text;
  if (blob === query.get("known")) return { blob, threads };
  return { blob, source, rendered: isMarkdown && !query.has("view") ? renderedOf(document.text) : undefined, threads };
}

export async function readContext({ workspace }: UnignoredWorkspace, query: URLSearchParams): Promise<string> {
  return (await perform(workspace, context, { document: query.get("document") })).markdown;
}

/** Lines from `oldLine` of the base are removed, and `added` lines from `line` of the work tree take their place. */
export interface Edit {
  oldLine: number;
  removed: string[];
  line: number;
  added: number;
}

export interface FileEdits {
  path: string;
  base: string;
  edits: Edit[];
}

export interface Changes {
  base: Base;
  files: { path: string; status: string; added: number; removed: number }[];
  /** Of the file that was asked for or, if that is unchanged, of the first. */
  shown?: FileEdits;
}

export async function readChanges({ workspace }: UnignoredWorkspace, query: URLSearchParams): Promise<Changes> {
  const base = await resolveBase(workspace, query.get("base") ?? undefined);
  const diffs = await readBranchDiff(workspace, base.commit);
  const files = diffs.map(({ path, status, hunks }) => {
    const count = (kind: string): number =>
      hunks.flatMap(({ lines }) => lines).filter((line) => line.kind === kind).length;
    return { path, status, added: count("added"), removed: count("removed") };
  });
  const shown = diffs.find(({ path }) => path === query.get("path")) ?? diffs[0];
  return { base, files, shown: shown && { path: shown.path, base: base.commit, edits: shown.hunks.flatMap(editsOf) } };
}

function editsOf({ oldStart, newStart, lines }: Hunk): Edit[] {
  const edits: Edit[] = [];
  let [oldLine, line] = [oldStart, newStart];
  let edit: Edit | undefined;
  for (const { kind, text } of lines) {
    if (kind === "context") edit = undefined;
    else {
      if (!edit) {
        edit = { oldLine, removed: [], line, added: 0 };
        edits.push(edit);
      }
      if (kind === "removed") edit.removed.push(text);
      else edit.added++;
    }
    if (kind !== "added") oldLine++;
    if (kind !== "removed") line++;
  }
  return edits;
}
