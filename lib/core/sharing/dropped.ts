// A rewrite can take comments with it, by accident or to remove a secret. Only the user knows which, so margin reports
// them, and neither brings them back nor sends them until it is told to.
import { linesAdded } from "../../git/commits.ts";
import { nameOf, type RemoteBranch, upstreamOf } from "../../git/remote.ts";
import { type Comparison, compareHistories } from "../../git/rewrites.ts";
import type { Settings } from "../../git/settings.ts";
import { contentLines, identityOf } from "../../store/log-lines.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import type { Draft } from "../write/draft.ts";
import { absentHere, eventsOf, type FiledLine, idOf, LineSets } from "./line-sets.ts";
import { countWithAuthors } from "./remark-counts.ts";
import { toRemarks } from "./remarks.ts";
import { decideAbout, readMemory, Trail } from "./sync-memory.ts";

export interface Dropped extends FiledLine {
  /** The remote branch that had it, as in `origin/topic`. */
  from: string;
  /** Whether that branch still has it, and only the rewritten local one does not. */
  isPending: boolean;
  decision: "kept" | "forgotten" | undefined;
}

export const RECOVER_HINT =
  "`margin recover --dry-run` shows what was removed, `margin recover` brings it back, and `margin recover --forget` accepts the removal.";

/** Every event that rewrites have taken from a remote branch since this clone saw it, or are about to. */
export async function listDropped(
  workspace: Workspace,
  sets: LineSets,
  from: string,
  { head, theirs, remote, abandoned, discarded, rewritten }: Comparison,
): Promise<Dropped[]> {
  const { git } = workspace;
  const tips = [...new Set(remote.map(({ commit }) => commit))].filter((commit) => abandoned.has(commit));
  let gone = await sets.only(await newestOf(workspace, tips), tips.length > 0 ? [theirs] : [], {
    atHand: true,
  });
  if (gone.length > 0) {
    // A line that the new history added and then reverted was not lost by the rewrite.
    const later = await linesAdded(git, [theirs, `^${tips.at(-1)}`], COMMENTS_DIR, { offline: true });
    const reverted = new Set(contentLines(later).map(identityOf));
    gone = gone.filter((line) => !reverted.has(idOf(line)));
  }
  const [lastHad] = rewritten === "local" ? discarded : [];
  const pending = lastHad ? await absentHere(workspace, await sets.only([lastHad], [head], { atHand: true })) : [];
  if (gone.length + pending.length === 0) return [];
  const memory = readMemory(workspace);
  const [kept, forgotten] = [new Set(memory.kept), new Set(memory.forgotten)];
  const lacking = new Set((await absentHere(workspace, [...pending, ...gone])).map(idOf));
  const decisionOn = (id: string): Dropped["decision"] =>
    forgotten.has(id) ? "forgotten" : kept.has(id) && !lacking.has(id) ? "kept" : undefined;
  const goneIds = new Set(gone.map(idOf));
  return [...gone, ...pending.filter((line) => !goneIds.has(idOf(line)))]
    .filter(({ line }) => line.reading.kind === "event")
    .map((line) => ({ ...line, from, isPending: !goneIds.has(idOf(line)), decision: decisionOn(idOf(line)) }));
}

async function newestOf({ git }: Workspace, commits: readonly string[]): Promise<string[]> {
  return commits.length > 1 ? git.lines(["merge-base", "--independent", ...commits]) : [...commits];
}

/** Like `listDropped`, for the current branch. It does not fetch. */
export async function findDropped(draft: Draft): Promise<Dropped[]> {
  const [{ commit: head, branch }, settings] = await Promise.all([draft.head(), draft.settings()]);
  return head === undefined || branch === undefined ? [] : findDroppedOn(draft.workspace, settings, branch, head);
}

export async function findDroppedOn(
  workspace: Workspace,
  settings: Settings,
  branch: string,
  head: string,
): Promise<Dropped[]> {
  const upstream = upstreamOf(settings, branch);
  // `git push origin NAME` records no upstream, and a fork's branch follows another remote.
  const remote = settings.get(`branch.${branch}.pushremote`) ?? settings.get("remote.pushdefault") ?? upstream?.remote;
  const namesake = { remote: remote ?? "origin", ref: `refs/heads/${branch}` };
  const watched: RemoteBranch[] = upstream && nameOf(upstream) !== nameOf(namesake) ? [upstream, namesake] : [namesake];
  const found: Dropped[] = [];
  for (const one of watched) {
    const { positions } = await Trail.of(workspace, one);
    const theirs = positions[0]?.commit;
    if (theirs === undefined || positions.every(({ commit }) => commit === head)) continue;
    const local = (await Trail.of(workspace, branch)).positions;
    const comparison = await compareHistories(workspace.git, COMMENTS_DIR, { head, theirs, local, remote: positions });
    found.push(...(await listDropped(workspace, new LineSets(workspace), nameOf(one), comparison)));
  }
  return found;
}

/** Notes that the user has brought these events here on purpose. */
export async function keepIfDropped(draft: Draft, ids: readonly string[]): Promise<void> {
  const dropped = new Set((await findDropped(draft)).map(idOf));
  decideAbout(
    draft.workspace,
    ids.filter((id) => dropped.has(id)),
    "kept",
  );
}

/** A sentence for each branch and sort of loss that the user has not decided about. */
export function describeDropped(dropped: readonly Dropped[]): string[] {
  const open = dropped.filter(({ decision }) => decision === undefined);
  return [...new Set(open.map(({ from }) => from))].flatMap((from) =>
    [false, true].flatMap((isPending) => {
      const remarks = toRemarks(eventsOf(open.filter((one) => one.from === from && one.isPending === isPending)));
      if (remarks.length === 0) return [];
      const what = countWithAuthors(remarks);
      return isPending
        ? `your rewritten branch lacks ${what} that ${from} has`
        : `a force-push to ${from} removed ${what}`;
    }),
  );
}
