import { commitFolder, uncommitFolder } from "../../git/commit-folder.ts";
import type { Environment } from "../../git/git.ts";
import { readHead } from "../../git/head.ts";
import { moveBranch, type Pull } from "../../git/pull.ts";
import type { Route } from "../../git/remote.ts";
import type { Settings } from "../../git/settings.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { type Layout, readLayout } from "../../store/setup-files.ts";
import type { Workspace } from "../workspace.ts";
import { lendLock, whileLocked } from "../write/write-lock.ts";
import { bringLines } from "./bring-lines.ts";
import { findHeld, type Held, withoutHeld } from "./held.ts";
import type { FiledLine, LineSets } from "./line-sets.ts";
import { DEFAULT_SYNC_MESSAGE, type SyncInput, type SyncResult } from "./sync-types.ts";
import { findUncommitted, type Uncommitted } from "./uncommitted.ts";

/** One sync of a branch, as far as it has come. */
export interface Job {
  workspace: Workspace;
  settings: Settings;
  input: SyncInput;
  route: Route;
  result: SyncResult;
  sets: LineSets;
  /** For every commit, if the user has given one. */
  message: string | undefined;
  /** The branch's commit when the sync began, and when it first pulled. */
  start: string | undefined;
  beforePull?: string;
  /** Where the sync itself has put the branch. Anyone else's commit since then must not be undone. */
  tip: string | undefined;
  /** The remote's commits that were pulled. */
  taken: string[];
  held: Held[];
  received: FiledLine[];
}

const MESSAGE_HINT = "If a hook wants another message, give it with -m, or set margin.syncMessage in git's config.";

export function layoutOf({ workspace }: Job): Layout {
  return readLayout(workspace.root) ?? "single";
}

export function messageOf({ message }: Job): string {
  return message ?? DEFAULT_SYNC_MESSAGE;
}

export function pullOf(job: Job, commit: string, name: string): Pull {
  const { workspace, settings, message, result } = job;
  const { env, stateDir: scratch } = workspace;
  const hookEnv = lendLock(workspace);
  return { commit, name, branch: result.branch, folder: COMMENTS_DIR, scratch, settings, message, env, hookEnv };
}

/** Finds what is uncommitted, and records in the job which of those lines must be held back. */
export async function survey(job: Job): Promise<Uncommitted> {
  const { workspace } = job;
  const uncommitted = await findUncommitted(workspace);
  if (uncommitted.removed > 0) {
    throw invalidInput(
      `the work tree lacks ${uncommitted.removed} of the committed events, and a sync would remove them for everyone`,
      "Bring them back with `margin merge HEAD`. If you mean to remove them, commit that yourself.",
    );
  }
  job.held = await findHeld(workspace, await readHead(workspace), uncommitted.added);
  return uncommitted;
}

/** Commits the logs. It takes the write lock only if lines have to be held back. */
export async function commitComments(job: Job): Promise<void> {
  const uncommitted = await survey(job);
  if (job.held.length === 0) await commit(job, uncommitted);
  else if (job.held.length < uncommitted.added.length) await withLogsCommitted(job, async () => {});
}

/**
 * Runs `work` that lets git replace the logs. It holds the write lock, commits the logs first, and keeps the held lines
 * out of the work tree meanwhile.
 */
export function withLogsCommitted(job: Job, work: (head: string | undefined) => Promise<void>): Promise<void> {
  const { workspace } = job;
  return whileLocked(workspace, async () => {
    const uncommitted = await survey(job);
    await withoutHeld(workspace, layoutOf(job), { held: job.held, files: uncommitted.files }, async () => {
      await commit(job, job.held.length > 0 ? await findUncommitted(workspace) : uncommitted, lendLock(workspace));
      await moving(job, work);
    });
  });
}

async function commit(job: Job, { files, added }: Uncommitted, env?: Environment): Promise<void> {
  if (files.length === 0) return;
  const untracked = files.filter(({ isUntracked }) => isUntracked).map(({ path }) => path);
  await moving(job, () =>
    commitFolder(job.workspace.git, COMMENTS_DIR, { untracked, message: messageOf(job), env }),
  ).catch((error) => {
    if (!(error instanceof MarginError) || !error.hint || job.message !== undefined) throw error;
    throw new MarginError(error.kind, error.message, { hint: `${error.hint} ${MESSAGE_HINT}` });
  });
  job.result.committed += added.length;
}

/** Runs `work`, and updates `job.tip`. That becomes undefined if someone else has moved the branch. */
async function moving(job: Job, work: (head: string | undefined) => Promise<void>): Promise<void> {
  const { commit: head } = await readHead(job.workspace);
  await work(head);
  job.tip = head === job.tip ? (await readHead(job.workspace)).commit : undefined;
}

/** Puts the branch back where the sync found it, with the comments that it committed in the work tree again. */
export async function undoCommits(job: Job): Promise<boolean> {
  const { workspace, start, beforePull, sets } = job;
  const isOurs = async (): Promise<boolean> => {
    const { commit, branch } = await readHead(workspace);
    return commit === job.tip && branch === job.result.branch;
  };
  if (start === undefined || !(await isOurs())) return false;
  if (beforePull !== undefined) {
    await withLogsCommitted(job, async (head) => {
      const writtenSince = await sets.only([head ?? beforePull], [beforePull, ...job.taken]);
      await moveBranch(workspace, { from: head, to: beforePull }, pullOf(job, beforePull, job.result.branch));
      bringLines(workspace.root, layoutOf(job), writtenSince);
    });
    job.received = [];
  }
  if (job.tip !== undefined && job.tip !== start) await uncommitFolder(workspace.git, COMMENTS_DIR, job.tip, start);
  return true;
}
