// A reanchor, and the resolve of an applied suggestion, can speak of text that is not pushed yet. The journal tells on
// which branch each was written.
import { listCommits } from "../../../git/commits.ts";
import { findCommit } from "../../../git/objects.ts";
import { groupBy } from "../../../model/collections.ts";
import type { CommentEvent } from "../../../model/events.ts";
import { listStateDirs } from "../../../store/journal.ts";
import { readBranches, sharedHead } from "../../read/branch-names.ts";
import type { Workspace } from "../../workspace.ts";
import { findMissingEdit, type Journaled, readJournaled } from "../held.ts";
import { eventsOf, type FiledLine } from "../line-sets.ts";
import { threadOfLine } from "./lines.ts";

export interface FollowUps {
  /** The reanchors, in the shape of comments. They quote their branch's text, so they are held by the same rule. */
  moves: CommentEvent[];
  /** The resolves that `apply` wrote and that nothing has overruled. */
  applied: Journaled[];
}

export function readFollowUps({ commonDir }: Workspace, unsent: readonly FiledLine[]): FollowUps {
  const journal = new Map(listStateDirs(commonDir).flatMap((stateDir) => [...readJournaled(stateDir)]));
  const moves = eventsOf(unsent).flatMap(({ event }): CommentEvent[] => {
    const entry = journal.get(event.id)?.entry;
    return event.type === "reanchor" && entry ? [{ ...event, type: "comment", body: "", branch: entry.branch }] : [];
  });
  const applied = [...groupBy(unsent, threadOfLine).values()].flatMap((lines) => {
    const last = journal.get(eventsOf(lines).findLast(({ event }) => event.type === "status")?.event.id ?? "");
    return last?.entry.edits ? [last] : [];
  });
  return { moves, applied };
}

/**
 * For each resolve of an applied suggestion, by its id, the file whose edit is not pushed. The edit is looked for in the
 * remote copies of two branches: the one where it was applied (or else the default one), and the one that is checked out.
 */
export async function findUnpushedEdits(
  workspace: Workspace,
  remotes: readonly string[],
  listHeads: () => Promise<{ name: string; tip: string }[]>,
  applied: readonly Journaled[],
): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  if (applied.length === 0) return files;
  const { refs, defaultName } = await readBranches(workspace);
  const pushed = [...refs.filter(({ remote = "" }) => remotes.includes(remote)), ...(await listHeads())];
  const tipsOf = (branch: string | undefined): string[] =>
    pushed.filter(({ name }) => name === branch).map(({ tip }) => tip);
  const checkedOut = tipsOf((await sharedHead(workspace)).branch);
  for (const one of applied) {
    // The default branch differs from a branch under review in more than this edit, so it counts only without one.
    const own = tipsOf(one.entry.branch);
    const tips = new Set(own.length > 0 ? own : tipsOf(defaultName));
    // The edit may have been taken along to a new branch, which then has the commit that it was made on.
    const { commit } = one.entry;
    for (const tip of checkedOut)
      if (commit && (await listCommits(workspace.git, [commit, `^${tip}`])).length === 0) tips.add(tip);
    const missing = [];
    for (const tip of tips)
      if (await findCommit(workspace.git, tip)) missing.push(await findMissingEdit(workspace, one, tip));
    const file = missing.length > 0 ? missing[0] : one.entry.edits?.[0]?.path;
    if (file !== undefined && !missing.includes(undefined)) files.set(one.event.id, file);
  }
  return files;
}
