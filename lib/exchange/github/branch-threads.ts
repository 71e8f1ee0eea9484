import { isBeside } from "../../core/read/log.ts";
import type { View } from "../../core/read/view.ts";
import type { Thread } from "../../model/thread.ts";
import type { Exchange } from "./exchange.ts";
import { baseCommits, isCheckedOut } from "./local-branch.ts";
import { SYSTEM } from "./pairing.ts";

/** The threads that began on the pull request's branch: written or committed there, and not in its base. */
export async function threadsOfBranch(exchange: Exchange, threads: readonly Thread[]): Promise<Thread[]> {
  if (threads.length === 0) return [];
  const { draft, pullRequest, versions } = exchange;
  const { head, number } = pullRequest;
  const { branch, commit } = await draft.head();
  const isHere = await isCheckedOut(exchange);
  const bases = await Promise.all((await baseCommits(exchange)).map((sha) => versions.at(sha)));
  const inBase = await idsIn(bases);
  const hasBase = bases.some(Boolean);
  const needsHead = threads.some(({ id, root }) => !inBase.has(id) && (!branch || root?.event.branch !== branch));
  const committed = await idsIn(needsHead && commit ? [await versions.at(commit)] : []);

  return threads.filter((thread) => {
    const first = (thread.root ?? thread.replies[0])?.event;
    const isFromAnotherPullRequest = first?.origin?.system === SYSTEM && !first.origin.id.startsWith(`${number}#`);
    if (!first || inBase.has(thread.id) || isFromAnotherPullRequest) return false;
    if (first.branch === head.ref) return true;
    if (!isHere) return false;
    // The side branch holds what was written on every detached HEAD, so only the commit tells.
    if (first.branch === undefined && isBeside(thread)) return thread.root?.event.anchor.commit === head.sha;
    // Without the base, as in a shallow clone, any thread that is committed may have come from there.
    if (first.branch === undefined) return hasBase || !committed.has(thread.id);
    return first.branch === branch || (hasBase && committed.has(thread.id));
  });
}

/** The threads that these commits carry. In the side layout, a view of any commit also has all of the side branch's. */
async function idsIn(views: readonly (View | undefined)[]): Promise<Set<string>> {
  const threads = await Promise.all(views.map((view) => view?.threads() ?? []));
  return new Set(threads.flat().flatMap((thread) => (isBeside(thread) ? [] : thread.id)));
}
