import type { View } from "../../core/read/view.ts";
import { findMergeBase, tipsOf } from "../../git/commits.ts";
import type { Thread } from "../../model/thread.ts";
import type { Exchange } from "./exchange.ts";
import { SYSTEM } from "./pairing.ts";

/** The threads that began on the pull request's branch: written or committed there, and not in its base. */
export async function threadsOfBranch(exchange: Exchange, threads: readonly Thread[]): Promise<Thread[]> {
  if (threads.length === 0) return [];
  const { draft, pullRequest, versions } = exchange;
  const { git } = draft.workspace;
  const { head, base, number } = pullRequest;
  const { branch, commit } = await draft.head();
  const isCheckedOut =
    exchange.isOfBranch ||
    branch === head.ref ||
    (branch !== base.ref && (await findMergeBase(git, head.sha, "HEAD")) === head.sha);

  // GitHub's `base.sha` can be older than what the branch has merged from its base since. But in a fork, a branch with
  // the base's name can be the head.
  const refs = ["remotes/upstream", "remotes/origin", "heads"].map((under) => `refs/${under}/${base.ref}`);
  const tips = head.ref === base.ref ? [] : await tipsOf(git, refs);
  const bases = await Promise.all([...new Set([base.sha, ...tips])].map((sha) => versions.at(sha)));
  const inBase = await idsIn(bases);
  const hasBase = bases.some(Boolean);
  const needsHead = threads.some(({ id, root }) => !inBase.has(id) && (!branch || root?.event.branch !== branch));
  const committed = await idsIn(needsHead && commit ? [await versions.at(commit)] : []);

  return threads.filter((thread) => {
    const first = (thread.root ?? thread.replies[0])?.event;
    const isFromAnotherPullRequest = first?.origin?.system === SYSTEM && !first.origin.id.startsWith(`${number}#`);
    if (!first || inBase.has(thread.id) || isFromAnotherPullRequest) return false;
    if (first.branch === head.ref) return true;
    if (!isCheckedOut) return false;
    // Without the base, as in a shallow clone, any thread that is committed may have come from there.
    if (first.branch === undefined) return hasBase || !committed.has(thread.id);
    return first.branch === branch || (hasBase && committed.has(thread.id));
  });
}

async function idsIn(views: readonly (View | undefined)[]): Promise<Set<string>> {
  const threads = await Promise.all(views.map((view) => view?.threads() ?? []));
  return new Set(threads.flat().map(({ id }) => id));
}
