import { setTimeout as sleep } from "node:timers/promises";
import { commitFolder, listCommits, sortCommits } from "../../git/commits.ts";
import type { Environment } from "../../git/git.ts";
import { readHead } from "../../git/head.ts";
import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { pullCommit } from "../../git/pull.ts";
import {
  fetchBranch,
  findRoute,
  hasBranches,
  nameOf,
  pushCommit,
  type Route,
  recordUpstream,
} from "../../git/remote.ts";
import type { Settings } from "../../git/settings.ts";
import { ignoredFiles } from "../../git/tracking.ts";
import { invalidInput } from "../../model/errors.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { readLayout } from "../../store/setup-files.ts";
import type { Workspace } from "../workspace.ts";
import type { Draft } from "../write/draft.ts";
import { ensureDriver } from "../write/setup.ts";
import { completeInterrupted } from "../write/write.ts";
import { lendLock, whileLocked } from "../write/write-lock.ts";
import type { SyncInput, SyncResult } from "./sync-types.ts";
import { findUncommitted } from "./uncommitted.ts";

interface Job {
  workspace: Workspace;
  settings: Settings;
  input: SyncInput;
  route: Route;
  result: SyncResult;
}

const MAX_PUSHES = 10;
const PAUSE_MS = 100;

/** The sync of the layouts that keep comments on the branch. */
export async function syncBranch(draft: Draft, input: SyncInput): Promise<SyncResult> {
  const { workspace } = draft;
  refuseHalfDoneGit(workspace);
  const [{ branch }, settings] = await Promise.all([draft.head(), draft.settings()]);
  if (branch === undefined) {
    throw invalidInput(
      "HEAD is not on a branch",
      "Go to one with `git switch NAME`, or make one with `git switch -c NAME`.",
    );
  }
  const route = findRoute(settings, branch, input.setUpstream ?? false);
  const result = {
    branch,
    upstream: nameOf(route.push),
    committed: 0,
    pulled: 0,
    pushed: 0,
    received: [],
    sent: [],
    held: [],
    dropped: [],
  };
  const job = { workspace, settings, input, route, result };
  await prepare(job);
  await commitComments(job);
  await exchange(job);
  return result;
}

async function prepare({ workspace, settings }: Job): Promise<void> {
  const { root, git } = workspace;
  const [ignored] = await ignoredFiles(
    git,
    listLogFiles(root).map(({ path }) => path),
  );
  if (ignored) throw invalidInput(`git ignores ${ignored.path}`, `Remove the rule at ${ignored.rule}.`);
  await whileLocked(workspace, async () => {
    await ensureDriver(workspace, settings);
    await completeInterrupted(workspace, readLayout(root) ?? "single");
  });
}

async function commitComments({ workspace, input, result }: Job, env?: Environment): Promise<void> {
  const { files, added, removed } = await findUncommitted(workspace);
  if (files.length === 0) return;
  if (removed > 0) {
    throw invalidInput(
      `the work tree lacks ${removed} of the committed events, and a sync would remove them for everyone`,
      "Bring them back with `margin merge HEAD`. If you mean to remove them, commit that yourself.",
    );
  }
  const untracked = files.filter(({ isUntracked }) => isUntracked).map(({ path }) => path);
  await commitFolder(workspace.git, COMMENTS_DIR, { untracked, message: input.message ?? "Update comments", env });
  result.committed += added;
}

/** Pulls and pushes, and does both again when someone else's push came between. */
async function exchange(job: Job): Promise<void> {
  const { workspace, route, result } = job;
  const { git } = workspace;
  let theirs = await fetchBranch(git, route.pull);
  if (theirs === undefined && !route.mayCreate && (await hasBranches(git, route.pull.remote))) {
    throw invalidInput(
      `${nameOf(route.pull)} does not exist, or has been deleted`,
      "Your comments are committed. To publish the branch, run `margin sync --set-upstream`.",
    );
  }
  for (let attempt = 1; ; attempt++) {
    if (theirs !== undefined) await pull(job, theirs);
    const failure = await push(job, theirs);
    if (!failure) break;
    await sleep(Math.random() * PAUSE_MS * attempt);
    const earlier = theirs;
    theirs = await fetchBranch(git, route.pull);
    if (theirs === earlier || attempt === MAX_PUSHES) throw failure;
  }
  if (route.isNew) await recordUpstream(git, result.branch, route.pull);
}

async function pull(job: Job, commit: string): Promise<void> {
  const { workspace, settings, route, result } = job;
  const incoming = await listCommits(workspace.git, [commit, "^HEAD"]);
  if (incoming.length === 0) return;
  // Git is about to replace logs, so writers wait, and what they wrote during the fetch is committed first.
  await whileLocked(workspace, async () => {
    const { env, stateDir: scratch } = workspace;
    const hookEnv = lendLock(workspace);
    await commitComments(job, hookEnv);
    const from = { commit, name: nameOf(route.pull) };
    await pullCommit(workspace, {
      ...from,
      branch: result.branch,
      folder: COMMENTS_DIR,
      scratch,
      settings,
      env,
      hookEnv,
    });
  });
  result.pulled += incoming.length;
}

/** Gives the error if the remote refuses. */
async function push({ workspace, input, route, result }: Job, theirs: string | undefined): Promise<Error | undefined> {
  const { git } = workspace;
  const { commit, branch } = await readHead(workspace);
  if (branch !== result.branch) throw invalidInput("the branch was switched during the sync", "Sync again.");
  if (commit === undefined) return undefined;
  const isSameBranch = theirs !== undefined && nameOf(route.push) === nameOf(route.pull);
  const published = [...(theirs ? [theirs] : []), ...(isSameBranch ? [] : [`--remotes=${route.push.remote}`])];
  const { total, inside, outside } = await sortCommits(git, [commit, "--not", ...published], COMMENTS_DIR);
  const isWanted = inside > 0 || theirs === undefined || (input.all && total > 0);
  if (!isWanted) return undefined;
  if (outside > 0 && !input.all) {
    const others = outside === 1 ? "1 other commit" : `${outside} other commits`;
    throw invalidInput(
      `your comments are committed but not pushed, because ${others} would go with them`,
      "Push everything with `margin sync --all`.",
    );
  }
  const failure = await pushCommit(git, commit, route.push);
  if (!failure) result.pushed = total;
  return failure;
}
