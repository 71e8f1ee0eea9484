import { countUnsent } from "../core/operations/branch-status.ts";
import { context } from "../core/operations/context.ts";
import { inbox } from "../core/operations/inbox.ts";
import { perform } from "../core/operations/operation.ts";
import { selectThreads } from "../core/query/filter.ts";
import { listFilesAt } from "../core/read/file-at.ts";
import type { UnignoredWorkspace } from "../core/read/unignored.ts";
import { View } from "../core/read/view.ts";
import type { Conversation } from "../core/results/comment.ts";
import { presentThread } from "../core/results/present.ts";
import type { InboxItem } from "../core/review/inbox.ts";
import {
  type CommitLine,
  listCommitsOf,
  listMentionable,
  listOpenBranches,
  type Mentionable,
  type OpenBranch,
} from "../core/review/overview.ts";
import { resolveSubject } from "../core/review/subject.ts";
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
  /** The number of open threads on each document that has some, even if its file is gone. */
  openThreads: [path: string, count: number][];
  /** Comments are kept on a branch of their own, so one can write on a branch that is not checked out. */
  isSide: boolean;
  /** The events that are not committed, or in the side layout not sent. */
  pending: number;
}

export async function readOverview(files: UnignoredWorkspace, query: URLSearchParams): Promise<Overview> {
  const { workspace } = files;
  const draft = new Draft(workspace);
  const [view, isSide] = [await draft.at(query.get("ref") ?? undefined), draft.isSide()];
  const { commit } = view.snapshot;
  const [{ branch }, author, pending, open, documents] = await Promise.all([
    draft.head(),
    resolveAuthor(workspace, {}, draft.settings),
    isSide ? countUnsent(draft) : countUncommitted(workspace),
    selectThreads(view, {}),
    commit === undefined ? files.documents : listFilesAt(workspace, commit),
  ]);
  const byDocument = groupBy(open, ({ document }) => document);
  const openThreads: Overview["openThreads"] = Array.from(byDocument, ([path, own]) => [path, own.length]);
  return { branch, author, documents, openThreads, isSide, pending };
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
  const view = await new View(workspace).at(query.get("ref") ?? undefined);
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
  return (await perform(workspace, context, { document: query.get("document"), ref: query.get("ref") })).markdown;
}

export interface Inbox {
  items: (InboxItem & { isCheckedOut: boolean })[];
  branches: OpenBranch[];
}

export async function readInbox({ workspace }: UnignoredWorkspace): Promise<Inbox> {
  const [items, branches, head] = await Promise.all([
    perform(workspace, inbox, {}),
    listOpenBranches(workspace),
    new Draft(workspace).head(),
  ]);
  const isCheckedOut = (branch: string): boolean =>
    branches.find(({ name }) => name === branch)?.isCheckedOut ?? branch === head.branch;
  return { items: items.map((item) => ({ ...item, isCheckedOut: isCheckedOut(item.branch) })), branches };
}

export async function readCommits({ workspace }: UnignoredWorkspace, query: URLSearchParams): Promise<CommitLine[]> {
  const [ref, base] = [query.get("ref") ?? undefined, query.get("base") ?? undefined];
  return listCommitsOf(await resolveSubject(new View(workspace), { ref, base }));
}

export function readPeople({ workspace }: UnignoredWorkspace): Promise<Mentionable[]> {
  return listMentionable(new View(workspace));
}
