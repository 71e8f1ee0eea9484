import { foldThread } from "../../model/fold.ts";
import type { Thread } from "../../model/thread.ts";
import { keepOnBranch, writtenOn } from "../query/on-branch.ts";
import { isBeside } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { isBaseBranch, type Subject } from "./subject.ts";

/**
 * The threads of the base, which `baseView` shows, and those of the branch. In the side layout both read the same logs,
 * so what was written on the branch is taken out of the base's.
 */
export async function threadsOfBoth(baseView: View, subject: Subject): Promise<[base: Thread[], branch: Thread[]]> {
  const { view, names, branches, base } = subject;
  const [old, all] = [await baseView.threads(), await view.threads()];
  if (!view.isSide()) return [old, all];
  const isOwn = (branch: string | undefined): boolean =>
    branch !== undefined && names.has(branch) && !isBaseBranch(branch, branches, base.name);
  const inherited = await keepOnBranch(
    baseView,
    old.filter((thread) => !(isBeside(thread) && isOwn(writtenOn(thread)))),
  );
  const withoutOwn = (thread: Thread): Thread => {
    const others = thread.events.filter(
      (event) => !((event.type === "reply" || event.type === "status") && isOwn(event.branch)),
    );
    return others.length === thread.events.length ? thread : foldThread(thread.log, thread.id, others);
  };
  // One whose passage the branch removes no longer shows there, but is the branch's doing.
  const ids = new Set([...inherited, ...(await keepOnBranch(view, all))].map(({ id }) => id));
  return [inherited.map(withoutOwn), all.filter(({ id }) => ids.has(id))];
}
