import {
  ancestorsAmong,
  boundaryOf,
  type Commit,
  changesInside,
  changesOutside,
  readCommits,
} from "../../git/commits.ts";
import type { Git } from "../../git/git.ts";
import { findLostCode, labelOf, ownCommitTest } from "../../git/replay.ts";
import { mayOutliveReflog } from "../../git/rewrites.ts";
import { invalidInput } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Job } from "./commit-comments.ts";
import { eventsOf, type FiledLine, idOf } from "./line-sets.ts";
import { countWithAuthors } from "./remark-counts.ts";
import { toRemarks } from "./remarks.ts";
import { nameCommits } from "./rewritten.ts";
import type { Source } from "./sources.ts";
import { Trail } from "./sync-memory.ts";

const DROP_IF_REMOVED = "If a force-push took that out, drop it with `git rebase -i`.";

/** What a push would send. */
export interface Outgoing {
  commits: Commit[];
  lines: FiledLine[];
}

export async function findOutgoing(
  { workspace, sets }: Job,
  target: Source,
  sources: readonly Source[],
  head: string,
): Promise<Outgoing> {
  const fetched = sources.flatMap(({ theirs }) => theirs ?? []);
  const isOnlyBranch = sources.length === 1 && target.theirs !== undefined;
  const published = [...fetched, ...(isOnlyBranch ? [] : [`--remotes=${target.branch.remote}`])];
  const commits = await readCommits(workspace.git, [head, "--not", ...published]);
  const known = new Set([...fetched, ...(isOnlyBranch ? [] : boundaryOf(commits))]);
  return { commits, lines: commits.length > 0 ? await sets.only([head], [...known]) : [] };
}

/** Whether there is anything to push. Throws if that would take along what the user has not asked to send. */
export async function approve(
  job: Job,
  target: Source,
  sources: readonly Source[],
  { commits, lines }: Outgoing,
): Promise<boolean> {
  const { input, workspace } = job;
  const mayPushCode = input.all || input.forceWithLease;
  const isNew = sources.every(({ theirs }) => theirs === undefined);
  const hasComments = lines.length > 0 || commits.some((commit) => changesInside(COMMENTS_DIR, commit));
  if (!(hasComments || isNew || target.isReplaced || (mayPushCode && commits.length > 0))) return false;
  const code = commits.filter((commit) => changesOutside(COMMENTS_DIR, commit)).length;
  if (code > 0 && !mayPushCode) {
    throw invalidInput(
      `your comments are ${input.dryRun ? "safe" : "committed"} but not pushed, because ${code === 1 ? "1 other commit" : `${code} other commits`} would go with them`,
      await hintToPush(job, target, commits),
    );
  }
  if (code > 0) {
    await refuseRemovedCode(workspace.git, target, commits);
    await refuseUntracedCode(job, target, commits);
  }
  const unwanted = new Set(
    sources.flatMap(({ dropped }) => dropped.filter(({ decision }) => decision !== "kept").map(idOf)),
  );
  const again = toRemarks(eventsOf(lines.filter((line) => unwanted.has(idOf(line)))));
  if (again.length > 0) {
    throw invalidInput(
      `nothing was pushed, because that would send again ${countWithAuthors(again)} that a force-push removed`,
      "To send that after all, run `margin recover`, then sync. Otherwise take it out of your unpushed commits.",
    );
  }
  return true;
}

/** The commits of code that someone else wrote and no remote branch has. A force-push may have removed them. */
async function findStrays(git: Git, commits: readonly Commit[]): Promise<Commit[]> {
  const isOwn = await ownCommitTest(git);
  const others = commits.filter((one) => !isOwn(one) && changesOutside(COMMENTS_DIR, one));
  if (others.length === 0) return [];
  const unpublished = new Set(await git.lines(["rev-list", commits[0]?.id ?? "HEAD", "--not", "--remotes", "--"]));
  return others.filter(({ id }) => unpublished.has(id));
}

/** The strays that were made elsewhere, and whose removal from the remote branch the reflogs might not show. */
async function findUntraced({ workspace, result }: Job, target: Source, strays: readonly Commit[]): Promise<Commit[]> {
  if (strays.length === 0 || target.theirs === undefined) return [];
  const wasMadeHere = await ownCommitTest(workspace.git, "committer");
  const received = strays.filter((one) => !wasMadeHere(one) && !target.abandoned?.has(one.id));
  const oldest = (await Trail.of(workspace, result.branch)).positions.at(-1)?.commit ?? "HEAD";
  const beforeReflog = await ancestorsAmong(
    workspace.git,
    received.map(({ id }) => id),
    oldest,
  );
  return received.filter((one) => beforeReflog.has(one.id) || mayOutliveReflog(one, workspace.now()));
}

async function hintToPush(job: Job, target: Source, commits: readonly Commit[]): Promise<string> {
  const strays = await findStrays(job.workspace.git, commits);
  const syncAll = `margin sync ${job.input.setUpstream ? "--set-upstream " : ""}--all`;
  if (strays.length === 0) return `Push everything with \`${syncAll}\`.`;
  const command = (await findUntraced(job, target, strays)).length > 0 ? "git push" : syncAll;
  return `No remote branch has ${nameCommits(strays)}. ${DROP_IF_REMOVED} Otherwise push everything with \`${command}\`.`;
}

async function refuseUntracedCode(job: Job, target: Source, commits: readonly Commit[]): Promise<void> {
  const untraced = await findUntraced(job, target, await findStrays(job.workspace.git, commits));
  if (untraced.length === 0) return;
  throw invalidInput(
    `nothing was pushed, because the reflog cannot show whether ${target.name} once had ${nameCommits(untraced)}`,
    `${DROP_IF_REMOVED} Otherwise push with \`git push\`.`,
  );
}

/** A plain `git rebase` onto a rewritten branch copies what its author has taken out, as if it were the user's own. */
async function refuseRemovedCode(
  git: Git,
  { name, theirs, abandoned }: Source,
  commits: readonly Commit[],
): Promise<void> {
  const [newest] = abandoned ?? [];
  if (newest === undefined || theirs === undefined) return;
  const isOwn = await ownCommitTest(git);
  const others = commits.filter((one) => !isOwn(one) && changesOutside(COMMENTS_DIR, one));
  if (others.length === 0) return;
  const labels = new Set(others.map(labelOf));
  const originals = (await readCommits(git, [newest, `^${theirs}`])).filter((one) => labels.has(labelOf(one)));
  const removed = await findLostCode(git, COMMENTS_DIR, theirs, originals);
  if (removed.length === 0) return;
  throw invalidInput(
    `nothing was pushed, because that would put back code that a force-push took out of ${name}: ${nameCommits(removed)}`,
    `Drop your copy with \`git rebase -i ${name}\`. To put it back on purpose, use \`git push\`.`,
  );
}

export function noteSent({ result }: Job, target: Source, { commits, lines }: Outgoing): void {
  result.pushed = commits.length;
  result.sent = toRemarks(eventsOf(lines));
  if (target.isReplaced) result.rewritten = "local";
}
