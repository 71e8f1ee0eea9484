import { fateOf } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { type ChangeType, changesBetween, type Reading } from "../live/changes.ts";
import { type Base, type FileDiff, readBranchDiff } from "../read/branch-diff.ts";
import { commitSnapshot } from "../read/commit-snapshot.ts";
import { type Filtered, lineOnDisk, readFiltered } from "../read/filtered.ts";
import { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { byDocumentOrder, otherDeleter, presentRoot } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { readAffected } from "./affected-threads.ts";
import type { Subject } from "./subject.ts";

/** What a branch did to the conversation. Each list is in document order, and a thread can be in several. */
export interface ConversationChanges {
  opened: Comment[];
  /** Threads with new replies. */
  answered: Comment[];
  /** Those replies. */
  replies: Comment[];
  resolved: Comment[];
  dismissed: Comment[];
  reopened: Comment[];
  /** Open threads whose passage the branch edited. */
  changed: Comment[];
  /** Open threads whose passage or document the branch removed. */
  orphaned: Comment[];
  /** Open threads that are now on another document, or that someone gave another passage. */
  moved: Comment[];
  /** Open threads on lines that the branch added or removed. */
  touched: Comment[];
  /** Comments and replies. */
  edited: Comment[];
  /** Comments and replies, without their text. */
  deleted: Comment[];
  /** Comments and replies that the base has and the branch's logs lack, though nobody deleted them. */
  gone: Comment[];
}

export async function compareConversations(subject: Subject): Promise<ConversationChanges> {
  const { view, base } = subject;
  const [files, snapshot] = await Promise.all([
    readBranchDiff(view.workspace, base.commit, view.snapshot.commit),
    commitSnapshot(view.workspace, base.commit),
  ]);
  const [before, after] = await readAffected(new View(view.workspace, snapshot, view.isSide), subject, files);
  const documents = new Set(Array.from(after.values(), ({ document }) => document));
  const commented = files.map(({ path }) => path).filter((path) => documents.has(path));
  const filtered = await readFiltered(view, commented);
  return { ...sortChanges(before, after), touched: findTouched(before, after, files, base, filtered) };
}

/** The ids of the threads that a branch must answer for: those that it opened or reopened, or whose lines it touches. */
export async function threadsOfBranch(subject: Subject): Promise<Set<string>> {
  const [{ opened, reopened, touched, changed, orphaned }, threads, own] = await Promise.all([
    compareConversations(subject),
    subject.view.threads(),
    subject.commits(),
  ]);
  // The base can have the branch's threads too, after `margin merge` or `margin land` there.
  const begunHere = threads.filter(({ root }) => own.has(root?.event.anchor.commit ?? ""));
  return new Set([opened, reopened, touched, changed, orphaned, begunHere].flat().map(({ id }) => id));
}

function sortChanges(before: Reading, after: Reading): Omit<ConversationChanges, "touched"> {
  const changes = changesBetween(before, after, { shifts: false });
  const of = (...types: ChangeType[]): Comment[] =>
    changes.filter(({ type }) => types.includes(type)).map(({ comment }) => comment);
  const isOpen = ({ status }: Comment): boolean => status === "open";
  // A passage that was chosen on the branch and is no longer exact was edited there too.
  const inState = (state: "changed" | "orphaned"): Comment[] =>
    of(state, "added", "reanchored").filter((comment) => isOpen(comment) && fateOf(comment) === state);
  // A request that came and went on the branch is no net change, but its author should hear of it.
  const overruled = [...after.values()].filter(
    ({ thread }) =>
      thread.root?.event.kind === "request" && otherDeleter(thread) && !before.get(thread.id)?.thread.root,
  );
  const replies = of("replied");
  const answered = [...groupBy(replies, ({ parentId = "" }) => parentId).keys()].flatMap((id) => after.get(id) ?? []);
  return {
    opened: of("added"),
    answered: answered.map(presentRoot),
    replies,
    resolved: of("resolved"),
    dismissed: of("dismissed"),
    reopened: of("reopened"),
    changed: inState("changed"),
    orphaned: inState("orphaned"),
    moved: of("moved", "reanchored").filter(isOpen),
    edited: of("edited"),
    deleted: [...of("deleted"), ...overruled.sort(byDocumentOrder).map(presentRoot)],
    gone: of("gone"),
  };
}

function findTouched(
  before: Reading,
  after: Reading,
  files: readonly FileDiff[],
  base: Base,
  filtered: ReadonlyMap<string, Filtered>,
): Comment[] {
  const linesOf = ({ hunks }: FileDiff, kind: "added" | "removed"): number[] =>
    hunks.flatMap(({ lines }) => lines.flatMap((line) => (line.kind === kind ? (line.newLine ?? line.oldLine) : [])));
  const addedOnDisk = (file: FileDiff): number[] =>
    linesOf(file, "added").flatMap((line) => lineOnDisk(filtered.get(file.path), line) ?? []);
  const added = new Map(files.map((file) => [file.path, addedOnDisk(file)]));
  const removed = new Map(files.map((file) => [file.oldPath, linesOf(file, "removed")]));
  const covers = (placed: PlacedThread | undefined, lines: ReadonlyMap<string, number[]>): boolean => {
    const { start, end } = placed?.location ?? {};
    if (!placed || !start || !end) return false;
    return lines.get(placed.document)?.some((line) => start.line <= line && line <= end.line) ?? false;
  };
  const isOnRemovedLines = ({ placement }: Thread): boolean =>
    placement?.anchor.side === "old" && placement.anchor.commit === base.commit;
  return [...after.values()]
    .filter(({ thread }) => isVisible(thread) && thread.status === "open")
    .filter((now) => covers(now, added) || covers(before.get(now.thread.id), removed) || isOnRemovedLines(now.thread))
    .sort(byDocumentOrder)
    .map(presentRoot);
}
