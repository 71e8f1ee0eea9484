// How the pull request's branch and base stand in this clone.

import { type Change, readChange } from "../../core/review/fingerprint.ts";
import { findMergeBase, tipsOf } from "../../git/commits.ts";
import { findCommit } from "../../git/objects.ts";
import type { Placement } from "../../model/anchor.ts";
import type { Exchange } from "./exchange.ts";

export async function isCheckedOut({ draft, pullRequest: { head, base }, isOfBranch }: Exchange): Promise<boolean> {
  const { branch } = await draft.head();
  if (isOfBranch || branch === head.ref) return true;
  return branch !== base.ref && (await findMergeBase(draft.workspace.git, head.sha, "HEAD")) === head.sha;
}

/** Whether a thread was written on a commit that only this clone's branch has, where its document reads differently. */
export async function isOnUnpushedText(exchange: Exchange, placement: Placement | undefined): Promise<boolean> {
  const { draft, versions, pullRequest } = exchange;
  const { sha } = pullRequest.head;
  const commit = placement?.anchor.commit;
  if (!placement?.anchor.lines || !commit || commit === sha || !(await versions.at(sha))) return false;
  const isIn = async (tip: string): Promise<boolean> =>
    (await findMergeBase(draft.workspace.git, commit, tip)) === commit;
  if ((await isIn(sha)) || !(await isIn("HEAD"))) return false;
  const [here, there] = await Promise.all([commit, sha].map((one) => versions.document(one, placement.document)));
  return here?.text?.source !== there?.text?.source;
}

/** The name for what is about the whole branch. A fork's `main` must not be taken for ours. */
export async function branchName(exchange: Exchange): Promise<string> {
  const { head, base, number } = exchange.pullRequest;
  if (head.ref !== base.ref) return head.ref;
  return ((await isCheckedOut(exchange)) && (await exchange.draft.head()).branch) || `pull/${number}`;
}

/** GitHub's `base.sha` can be older than what the branch has merged from its base since. This clone may lack it. */
export async function baseCommits({ draft, pullRequest: { head, base } }: Exchange): Promise<string[]> {
  const refs = ["remotes/upstream", "remotes/origin", "heads"].map((under) => `refs/${under}/${base.ref}`);
  // In a fork, a branch with the base's name can be the head.
  return [...new Set([base.sha, ...(head.ref === base.ref ? [] : await tipsOf(draft.workspace.git, refs))])];
}

/** What the pull request changed when `commit` was its head. Undefined if this clone lacks the commits to tell. */
export async function changeAt(
  exchange: Exchange,
  commit: string,
): Promise<{ base: string; change: Change } | undefined> {
  const { workspace } = exchange.draft;
  if (!(await findCommit(workspace.git, commit))) return undefined;
  let base: string | undefined;
  for (const tip of await baseCommits(exchange)) {
    const fork = await findMergeBase(workspace.git, tip, commit);
    // A base that has taken the commit in no longer says where it started.
    if (fork && fork !== commit && (!base || (await findMergeBase(workspace.git, base, fork)) === base)) base = fork;
  }
  return base === undefined ? undefined : { base, change: await readChange(workspace, base, commit) };
}
