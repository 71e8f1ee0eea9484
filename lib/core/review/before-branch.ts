import { isBaseBranch } from "../../git/branches.ts";
import { compareTimes } from "../../model/collections.ts";
import { foldThread } from "../../model/fold.ts";
import type { Thread } from "../../model/thread.ts";
import { keepOnBranch, writtenOn } from "../query/on-branch.ts";
import { isBeside } from "../read/log.ts";
import type { View } from "../read/view.ts";
import { endOfPastRounds } from "./round.ts";
import type { Subject } from "./subject.ts";

/** Those of `threads` that were begun on the branch, and not on an earlier one of its name. */
export async function begunOnBranch(subject: Subject, threads: readonly Thread[]): Promise<Thread[]> {
  const named = threads.filter((thread) => subject.names.has(writtenOn(thread) ?? ""));
  const earlier = await findEarlier(subject, named);
  return named.filter(({ id }) => !earlier.has(id));
}

/** The ids of those that the base's own logs hold, or that are older than a round which the base has taken in. */
async function findEarlier(subject: Subject, named: readonly Thread[]): Promise<Set<string>> {
  const { view, base } = subject;
  const own = named.length > 0 ? await subject.commits() : new Set();
  const doubtful = named.filter(({ root }) => !own.has(root?.event.anchor.commit ?? ""));
  if (doubtful.length === 0) return new Set();
  const baseView = await view.at(base.commit);
  const logs = [...new Set(doubtful.map(({ log }) => log))];
  const [ofBase, end] = await Promise.all([
    baseView.threads(logs),
    view.isSide() ? endOfPastRounds(subject) : undefined,
  ]);
  const merged = new Set(ofBase.filter((thread) => !isBeside(thread)).map(({ id }) => id));
  return new Set(
    doubtful.filter(({ id, root }) => merged.has(id) || (root && isUntil(root.event, end))).map(({ id }) => id),
  );
}

function isUntil({ at }: { at: string }, end: string | undefined): boolean {
  return end !== undefined && compareTimes(at, end) <= 0;
}

/**
 * In the side layout: the threads of the base, which `baseView` shows, and those of the branch. Both read the same logs,
 * so what was written on the branch is taken out of the base's.
 */
export async function threadsBesideBoth(baseView: View, subject: Subject): Promise<[base: Thread[], branch: Thread[]]> {
  const { view, names, branches, base } = subject;
  const [old, all] = [await baseView.threads(), await view.threads()];
  const isOwn = (branch: string | undefined): boolean =>
    branch !== undefined && names.has(branch) && !isBaseBranch(branch, branches, base.name);
  const named = new Set(old.filter((thread) => isBeside(thread) && isOwn(writtenOn(thread))));
  const [earlier, end, others] = await Promise.all([
    findEarlier(subject, [...named]),
    endOfPastRounds(subject),
    keepOnBranch(
      baseView,
      old.filter((thread) => !named.has(thread)),
    ),
  ]);
  const inherited = [...others, ...old.filter(({ id }) => earlier.has(id))];
  const withoutOwn = (thread: Thread): Thread => {
    const kept = thread.events.filter(
      (event) => event.type === "comment" || !("branch" in event && isOwn(event.branch)) || isUntil(event, end),
    );
    return kept.length === thread.events.length ? thread : foldThread(thread.log, thread.id, kept);
  };
  // One whose passage the branch removes no longer shows there, but is the branch's doing.
  const ids = new Set([...inherited, ...(await keepOnBranch(view, all))].map(({ id }) => id));
  return [inherited.map(withoutOwn), all.filter(({ id }) => ids.has(id))];
}
