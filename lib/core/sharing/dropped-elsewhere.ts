// A reviewer comments on a branch and leaves it. If a force-push then removes the comments, nobody else may have seen them.
import { listBranchRefs } from "../../git/branches.ts";
import type { Settings } from "../../git/settings.ts";
import type { Workspace } from "../workspace.ts";
import { type Dropped, findDroppedOn } from "./dropped.ts";
import { readJournaled } from "./held.ts";
import { absentHere } from "./line-sets.ts";
import { readMemory, rememberWhole } from "./sync-memory.ts";

export interface DroppedElsewhere extends Dropped {
  /** The local branch that still has it, and that branch's tip. */
  branch: string;
  commit: string;
}

/** The comments that force-pushes removed from other branches that this work tree wrote on, unless it still has them. */
export async function findDroppedElsewhere(
  workspace: Workspace,
  settings: Settings,
  current: string | undefined,
  { remember = false } = {},
): Promise<DroppedElsewhere[]> {
  const refs = await listBranchRefs(workspace.git);
  const whole = new Set(readMemory(workspace).whole);
  const moved = refs
    .filter(({ remote, name }) => remote === undefined && name !== current)
    .flatMap(({ name, tracks, tip }) => {
      const theirs = refs.filter((ref) => ref.remote && [name, tracks].includes(ref.name) && ref.tip !== tip);
      const tips = [tip, ...theirs.map((ref) => ref.tip)].join(" ");
      return theirs.length > 0 && !whole.has(tips) ? [{ branch: name, commit: tip, tips }] : [];
    });
  if (moved.length === 0) return [];
  const written = new Set(Array.from(readJournaled(workspace.stateDir).values(), ({ entry }) => entry.branch));
  const [found, intact]: [DroppedElsewhere[], string[]] = [[], []];
  for (const { branch, commit, tips } of moved) {
    const all = written.has(branch) ? await findDroppedOn(workspace, settings, branch, commit) : [];
    const dropped = all.filter(({ isPending }) => !isPending);
    if (dropped.length === 0) intact.push(tips);
    found.push(...dropped.map((one) => ({ ...one, branch, commit })));
  }
  if (remember) rememberWhole(workspace, intact);
  const absent = new Set(await absentHere(workspace, found));
  return found.filter((one) => absent.has(one));
}
