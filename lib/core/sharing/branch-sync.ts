// The sync of the layouts that keep comments on the branch. It is asked to share comments, so it never changes which
// code is on a branch beyond what a plain pull, or the user's own unrewritten commits, would.

import { setTimeout as sleep } from "node:timers/promises";
import { listCommits } from "../../git/commits.ts";
import { readHead } from "../../git/head.ts";
import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { usesLfs } from "../../git/lfs.ts";
import { pullCommit } from "../../git/pull.ts";
import { findRoute, nameOf, type PushFailure, pushCommit, recordUpstream } from "../../git/remote.ts";
import { ignoredFiles } from "../../git/unignored.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { dropAllHalfLines } from "../../store/rewrite.ts";
import { CACHES } from "../caches.ts";
import type { Workspace } from "../workspace.ts";
import { isShielded, restorePointers, shieldLogs } from "../write/attributes.ts";
import type { Draft } from "../write/draft.ts";
import { ensureDriver } from "../write/setup.ts";
import { completeInterrupted } from "../write/write.ts";
import { whileLocked } from "../write/write-lock.ts";
import { commitComments, type Job, layoutOf, pullOf, undoCommits, withLogsCommitted } from "./commit-comments.ts";
import { describeDropped, RECOVER_HINT } from "./dropped.ts";
import { findDroppedElsewhere } from "./dropped-elsewhere.ts";
import { warnOfHeld } from "./held.ts";
import { absentFrom, eventsOf, LineSets } from "./line-sets.ts";
import { approve, findOutgoing, noteSent } from "./outgoing.ts";
import { rehearse } from "./rehearsal.ts";
import { countWithAuthors } from "./remark-counts.ts";
import { toPlacedRemarks, toRemarks } from "./remarks.ts";
import { bothRewrote, follow, objectionToReplacing, takeOverGained } from "./rewritten.ts";
import { compareWith, fetchAll, openSource, type Source } from "./sources.ts";
import { Trail } from "./sync-memory.ts";
import { emptyResult, type SyncInput, type SyncResult } from "./sync-types.ts";
import { countUncommitted } from "./uncommitted.ts";

const MAX_PUSHES = 10;
const PAUSE_MS = 100;

export async function syncBranch(draft: Draft, input: SyncInput): Promise<SyncResult> {
  const { workspace } = draft;
  refuseHalfDoneGit(workspace);
  const [{ branch, commit: start }, settings] = await Promise.all([draft.head(), draft.settings()]);
  if (branch === undefined) {
    throw invalidInput(
      "HEAD is not on a branch",
      "Go to one with `git switch NAME`, or make one with `git switch -c NAME`.",
    );
  }
  const route = findRoute(settings, branch, input.setUpstream ?? false);
  const result = emptyResult(branch, nameOf(route.push));
  const message = input.message ?? (settings.get("margin.syncmessage") || undefined);
  const sets = new LineSets(workspace);
  const job: Job = {
    workspace,
    settings,
    input,
    route,
    result,
    sets,
    message,
    start,
    tip: start,
    taken: [],
    held: [],
    received: [],
  };
  const target = await openSource(workspace, route.push);
  // A fork's branch follows one remote and is pushed to another. Reviewers can comment on either.
  const sources = nameOf(route.pull) === target.name ? [target] : [target, await openSource(workspace, route.pull)];
  try {
    await (input.dryRun ? rehearse : exchange)(job, target, sources);
  } catch (error) {
    if (result.rewritten === "remote" && !input.dryRun && job.tip !== start)
      workspace.warn({ level: "hint", message: `${result.upstream} was rewritten, and ${branch} has followed it.` });
    const received = toRemarks(eventsOf(job.received));
    if (received.length > 0) workspace.warn({ level: "hint", message: `Received ${countWithAuthors(received)}.` });
    throw error;
  } finally {
    const dropped = sources.flatMap((source) => source.dropped);
    for (const loss of describeDropped(dropped))
      workspace.warn({ level: "warning", message: `${loss}. ${RECOVER_HINT}` });
    warnOfHeld(workspace, job.held);
    result.dropped = toRemarks(eventsOf(dropped.filter(({ decision }) => decision === undefined)));
    result.held = toRemarks(eventsOf(job.held));
  }
  const elsewhere = await findDroppedElsewhere(workspace, settings, branch, { remember: !input.dryRun });
  for (const loss of describeDropped(elsewhere)) {
    const hint = "Switch to that branch and run `margin recover`, or bring it here with `margin recover --all`.";
    workspace.warn({ level: "warning", message: `${loss}. ${hint}` });
  }
  result.dropped.push(...toRemarks(eventsOf(elsewhere.filter(({ decision }) => decision === undefined))));
  if (!input.dryRun) result.received = await toPlacedRemarks(workspace, eventsOf(job.received));
  return result;
}

async function prepare(job: Job): Promise<void> {
  const { workspace, settings } = job;
  const [ignored] = await ignoredFiles(
    workspace.git,
    listLogFiles(workspace.root).map(({ path }) => path),
  );
  if (ignored) throw invalidInput(`git ignores ${ignored.path}`, `Remove the rule at ${ignored.rule}.`);
  await whileLocked(workspace, async () => {
    // A sync with nothing to say makes no commit for the sake of this.
    if (!isShielded(workspace) && (await countUncommitted(workspace)) > 0) await shieldLogs(workspace);
    await ensureDriver(workspace, settings);
    await completeInterrupted(workspace, layoutOf(job));
    dropNewHalfLines(workspace);
  });
}

/** A pull or a merge can bring one too, so git's status does not say where to look. */
function dropNewHalfLines({ root, cache }: Workspace): void {
  const [files, mended] = [listLogFiles(root), new Set(cache.read<string[]>(CACHES.mended()))];
  const changed = files.filter(({ stamp }) => stamp === undefined || !mended.has(stamp));
  dropAllHalfLines(root, changed);
  const stamps = files.flatMap(({ stamp }) => stamp ?? []);
  if (changed.length > 0) cache.write(CACHES.mended(), stamps);
}

/** Commits, pulls and pushes, and pulls and pushes again when someone else's push came between. */
async function exchange(job: Job, target: Source, sources: readonly Source[]): Promise<void> {
  const { workspace, route, result } = job;
  await prepare(job);
  await commitComments(job);
  await fetchAll(job, sources);
  for (let attempt = 1; ; attempt++) {
    // Rebasing on the branch that it follows rewrites what a fork has.
    for (const source of sources.length > 1 ? [...sources, target] : sources) await takeIn(job, source);
    await repairPulled(job);
    const failure = await push(job, target, sources);
    if (!failure) break;
    await sleep(Math.random() * PAUSE_MS * attempt);
    const earlier = target.theirs;
    await fetchAll(job, sources);
    if (target.theirs === earlier || attempt === MAX_PUSHES) throw await giveUp(job, failure);
  }
  const [local, { commit }] = await Promise.all([Trail.of(workspace, result.branch), readHead(workspace)]);
  if (commit) local.add({ commit });
  if (route.isNew) await recordUpstream(workspace.git, result.branch, route.pull);
}

/** Brings in what a remote branch has, in the way that its history allows. */
async function takeIn(job: Job, source: Source): Promise<void> {
  const { workspace, result, sets } = job;
  const { theirs, name } = source;
  if (theirs === undefined) return;
  const { commit } = await readHead(workspace);
  const comparison = commit === undefined ? undefined : await compareWith(job, source, commit, theirs);
  source.trail.add({ commit: theirs });
  source.isReplaced = false;
  if (comparison?.rewritten === "both") throw await unchanged(job, bothRewrote(result.branch, name));
  if (comparison?.rewritten === "local") {
    const objection = await objectionToReplacing(job, source.branch, comparison);
    if (objection && job.input.forceWithLease) throw await unchanged(job, objection);
    await takeOverGained(job, comparison);
    if (objection) throw objection;
    source.isReplaced = true;
    return;
  }
  const incoming = comparison?.incoming ?? (await listCommits(workspace.git, [theirs]));
  if (incoming.length === 0 && !comparison?.rewritten) return;
  await withLogsCommitted(job, async (head) => {
    const received = await sets.only([theirs], head ? [head] : []);
    if (comparison?.rewritten && head) await follow(job, name, { ...comparison, head });
    else await pullCommit(workspace, pullOf(job, theirs, name));
    job.beforePull ??= head;
    job.taken.push(theirs);
    // What this branch has reverted does not come back.
    const absent = new Set(absentFrom(workspace.root, received));
    job.received = job.received.concat(received.filter((line) => !absent.has(line)));
  }).catch(async (error) => {
    throw comparison?.rewritten ? await unchanged(job, error) : error;
  });
  result.pulled += incoming.length;
  if (comparison?.rewritten) result.rewritten = "remote";
}

/** A clone that stored its logs with Git LFS has sent pointers, which hide its comments. */
async function repairPulled(job: Job): Promise<void> {
  const { workspace, result } = job;
  if (result.pulled === 0 || !usesLfs(workspace) || !isShielded(workspace)) return;
  if ((await whileLocked(workspace, () => restorePointers(workspace))).length > 0) await commitComments(job);
}

async function unchanged<Failure>(job: Job, error: Failure): Promise<Failure> {
  await undoCommits(job);
  return error;
}

/** Gives the failure if the remote refuses. */
async function push(job: Job, target: Source, sources: readonly Source[]): Promise<PushFailure | undefined> {
  const { workspace, result } = job;
  const { commit, branch } = await readHead(workspace);
  if (branch !== result.branch) throw invalidInput("the branch was switched during the sync", "Sync again.");
  if (commit === undefined) return undefined;
  const outgoing = await findOutgoing(job, target, sources, commit);
  if (!(await approve(job, target, sources, outgoing))) return undefined;
  const failure = await pushCommit(workspace.git, commit, target.branch, target.isReplaced ? target.theirs : undefined);
  if (failure) return failure;
  target.trail.add({ commit, isPush: true });
  for (const line of target.dropped) line.isPending = false;
  noteSent(job, target, outgoing);
  return undefined;
}

/** Commits that can never be pushed would leave the branch diverged for good. */
async function giveUp(job: Job, { error, isDenied }: PushFailure): Promise<MarginError> {
  if (!isDenied) return error;
  const state = (await undoCommits(job))
    ? "The branch is as it was, and your comments are kept."
    : "Your comments are kept.";
  const hint = `${state} To comment on a branch that you may not push to, run \`margin init --layout side\`.`;
  return new MarginError("failure", error.message, { hint });
}
