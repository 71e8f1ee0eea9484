import { fateOf } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { type ChangeType, changesBetween, type Reading } from "../live/changes.ts";
import { type Base, type FileDiff, readBranchDiff } from "../read/branch-diff.ts";
import type { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { byDocumentOrder, presentRoot } from "../results/present.ts";
import { SIGNERS_FIELD } from "../review/signature.ts";
import { readStanding, type Standing } from "../review/standing.ts";
import { resolveSubject, splitRange } from "../review/subject.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { namedDocument, placeById } from "../tracking/placing.ts";
import type { Operation } from "./operation.ts";

export interface ReviewInput {
  /** `BASE`, `BASE..HEAD` or `..HEAD`. By default, the work tree against the Graphite parent or the default branch. */
  range?: string;
  /** An allowed-signers file in the base, to verify verdicts with. By default, git's `gpg.ssh.allowedSignersFile`. */
  signers?: string;
}

/** What a branch did to the conversation. Each list is in document order, and a thread can be in several. */
export interface Review extends Standing {
  base: Base;
  /** Null for the work tree. */
  head: { name: string; commit: string } | null;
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

export const review: Operation<ReviewInput, Review> = {
  name: "review",
  summary: "Summarise the review of a branch: verdicts, and new, answered and resolved threads",
  fields: {
    range: {
      type: "string",
      aliases: ["base"],
      describe: "BASE or BASE..HEAD [default: the work tree against the Graphite parent or default branch]",
    },
    signers: SIGNERS_FIELD,
  },
  async run(draft, { range, signers }): Promise<Review> {
    const { workspace } = draft;
    const [from, to] = splitRange(range);
    const subject = await resolveSubject(draft, { base: from, ref: to });
    const { base, view: headView } = subject;
    const head = to === undefined ? null : { name: to, commit: subject.tip };
    const [files, baseView, standing] = await Promise.all([
      readBranchDiff(workspace, base.commit, head?.commit),
      draft.at(base.commit),
      readStanding(subject, signers),
    ]);
    const [before, after] = await readAffected(baseView, headView, files);
    return { base, head, ...sortChanges(before, after), touched: findTouched(before, after, files, base), ...standing };
  },
};

/** Both readings, of only those threads whose events or document may differ. */
async function readAffected(base: View, head: View, files: readonly FileDiff[]): Promise<[Reading, Reading]> {
  const [old, after] = [await base.threads(), await placeById(head, await head.threads())];
  const paths = new Set(files.map(({ path }) => path));
  const historyOf = ({ events }: Thread): string =>
    events.map((event) => `${event.id} ${"origin" in event ? event.origin?.version : undefined}`).join();
  const affected: Thread[] = [];
  for (const thread of old) {
    const now = after.get(thread.id);
    const isOnSameFile =
      now?.document === namedDocument(thread) && !paths.has(now.document) && now.location?.state !== "orphaned";
    if (isOnSameFile && historyOf(now.thread) === historyOf(thread)) after.delete(thread.id);
    else affected.push(thread);
  }
  return [await placeById(base, affected), after];
}

function sortChanges(before: Reading, after: Reading): Omit<Review, "base" | "head" | "touched" | keyof Standing> {
  const changes = changesBetween(before, after);
  const of = (...types: ChangeType[]): Comment[] =>
    changes.filter(({ type }) => types.includes(type)).map(({ comment }) => comment);
  const isOpen = ({ status }: Comment): boolean => status === "open";
  // A passage that was chosen on the branch and is no longer exact was edited there too.
  const inState = (state: "changed" | "orphaned"): Comment[] =>
    of(state, "added", "reanchored").filter((comment) => isOpen(comment) && fateOf(comment) === state);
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
    deleted: of("deleted"),
    gone: of("gone"),
  };
}

function findTouched(before: Reading, after: Reading, files: readonly FileDiff[], base: Base): Comment[] {
  const linesOf = ({ hunks }: FileDiff, kind: "added" | "removed"): number[] =>
    hunks.flatMap(({ lines }) => lines.flatMap((line) => (line.kind === kind ? (line.newLine ?? line.oldLine) : [])));
  const added = new Map(files.map((file) => [file.path, linesOf(file, "added")]));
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
