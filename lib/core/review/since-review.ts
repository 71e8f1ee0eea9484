import { findMergeBase } from "../../git/commits.ts";
import type { Git } from "../../git/git.ts";
import { mergeText } from "../../git/merge-text.ts";
import { findCommit, hashBlob, readBlobs } from "../../git/objects.ts";
import type { TreeEntry } from "../../git/raw-diff.ts";
import { commitWith, diffTrees } from "../../git/trees.ts";
import { compareTimes } from "../../model/collections.ts";
import type { Author, VerdictEvent } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { begunOnBranch } from "./before-branch.ts";
import { People } from "./people.ts";
import { keepReviewed } from "./reviewed-commit.ts";
import { readRound } from "./round.ts";
import type { Subject } from "./subject.ts";
import { standingVerdicts } from "./verdicts.ts";

/** The last time that someone is known to have read the branch. */
export interface Look {
  kind: "verdict" | "comment";
  commit: string;
  at: string;
  verdict?: VerdictEvent;
}

/** The reviewed change, as it would be on today's base. */
export interface Replay {
  commit: string;
  /** The files where the base's edits collide with the reviewed ones. The replay has the lines of both. */
  conflicts: Set<string>;
}

/** A person's verdict or newest thread on the branch, whichever is later. A reply records no commit. */
export async function findLastLook(
  subject: Subject,
  threads: readonly Thread[],
  me: Author,
): Promise<Look | undefined> {
  const people = People.here(subject.view.workspace);
  const verdict = standingVerdicts(await readRound(subject), people).find(({ by }) => people.isSame(by, me));
  const looks = (await begunOnBranch(subject, threads)).flatMap(({ root }): Look[] => {
    if (!root || root.deleted) return [];
    const { by, anchor, at } = root.event;
    const isLook = people.isSame(by, me) && anchor.side !== "old";
    return isLook && anchor.commit ? [{ kind: "comment", commit: anchor.commit, at }] : [];
  });
  if (verdict?.commit) looks.push({ kind: "verdict", commit: verdict.commit, at: verdict.at });
  const last = looks.sort((a, b) => compareTimes(a.at, b.at)).at(-1);
  return last && { ...last, verdict };
}

/** Undefined if this clone lacks the reviewed commit. */
export async function replayLook(subject: Subject, { commit }: Look, me: Author): Promise<Replay | undefined> {
  const { view, base, name } = subject;
  const { git } = view.workspace;
  const oldBase = (await findCommit(git, commit)) && (await findOldBase(subject, commit));
  if (!oldBase) return undefined;
  if (name !== undefined) await keepReviewed(view.workspace, me, name, commit);
  return oldBase === base.commit ? { commit, conflicts: new Set() } : replay(git, oldBase, commit, base.commit);
}

/** The base can have been rewritten too, as the parent in a stack is. Then only a verdict knows where the change began. */
async function findOldBase(subject: Subject, commit: string): Promise<string | undefined> {
  const { git } = subject.view.workspace;
  const shared = await findMergeBase(git, commit, subject.base.commit);
  const recorded = (await readRound(subject)).findLast((event) => event.commit === commit)?.base;
  if (recorded === undefined || recorded === shared) return shared;
  const isLater = shared === undefined || (await findMergeBase(git, recorded, shared)) === shared;
  return isLater && (await findCommit(git, recorded)) ? recorded : shared;
}

async function replay(git: Git, oldBase: string, reviewed: string, newBase: string): Promise<Replay> {
  const [own, brought] = await Promise.all([
    diffTrees(git, oldBase, reviewed, COMMENTS_DIR),
    diffTrees(git, oldBase, newBase, COMMENTS_DIR),
  ]);
  const byOldPath = new Map(brought.map((change) => [(change.before ?? change.after)?.path, change]));
  const [removed, added, conflicts] = [[] as string[], [] as TreeEntry[], new Set<string>()];
  for (const { before, after } of own) {
    const other = byOldPath.get((before ?? after)?.path);
    const inBase = other ? other.after : before;
    if (inBase) removed.push(inBase.path);
    if (!after) continue;
    const merged = other?.after ? await mergeEntries(git, before, after, other.after) : { ...after, isClean: !other };
    added.push(merged);
    if (!merged.isClean) conflicts.add(merged.path);
  }
  return { commit: await commitWith(git, newBase, removed, added), conflicts };
}

async function mergeEntries(
  git: Git,
  ancestor: TreeEntry | undefined,
  own: TreeEntry,
  base: TreeEntry,
): Promise<TreeEntry & { isClean: boolean }> {
  const pick = (key: keyof TreeEntry): string => (own[key] === ancestor?.[key] ? base[key] : own[key]);
  const entry = { path: pick("path"), mode: pick("mode"), id: pick("id") };
  if (own.id === base.id || own.id === ancestor?.id || base.id === ancestor?.id) return { ...entry, isClean: true };
  const [ours, old = Buffer.alloc(0), theirs] = await readBlobs(git, [base.id, ancestor?.id ?? "", own.id]);
  const merged = ours && theirs && entry.mode.startsWith("100") ? await mergeText(git, ours, old, theirs) : undefined;
  if (!merged) return { ...entry, isClean: false };
  return { ...entry, id: await hashBlob(git, merged.bytes, { store: true }), isClean: merged.isClean };
}
