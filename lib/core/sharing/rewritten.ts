// What a sync does when one side has rewritten the history that both had. It never joins the old and the new.

import { findDefaultBranch } from "../../git/base.ts";
import { commitFolder } from "../../git/commit-folder.ts";
import { boundaryOf, type Commit, changesOutside, readCommits } from "../../git/commits.ts";
import { moveBranch } from "../../git/pull.ts";
import { nameOf, type RemoteBranch } from "../../git/remote.ts";
import { findLostCode, ownCommitTest, pickOutside } from "../../git/replay.ts";
import type { Comparison } from "../../git/rewrites.ts";
import { commitAside } from "../../git/scratch-tree.ts";
import { uncommittedFiles } from "../../git/status.ts";
import { invalidInput, type MarginError } from "../../model/errors.ts";
import { readLogFile } from "../../store/log-files.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { CONFIG_FILE, layoutIn, writeLogAttributes, writeSetupFiles } from "../../store/setup-files.ts";
import { isShielded } from "../write/attributes.ts";
import { setUpForWriting } from "../write/setup.ts";
import { whileLocked } from "../write/write-lock.ts";
import { bringLines } from "./bring-lines.ts";
import { commitComments, type Job, layoutOf, messageOf, pullOf } from "./commit-comments.ts";
import { absentHere, type FiledLine, idOf } from "./line-sets.ts";
import { readMemory } from "./sync-memory.ts";

const COMMITS_NAMED = 3;
const isCode = (commit: Commit): boolean => changesOutside(COMMENTS_DIR, commit);

/** The comments that the remote has gained. Those that the user had and took out stay out: they may hold a secret. */
export async function findGained(job: Job, { head, theirs, discarded }: Comparison): Promise<FiledLine[]> {
  return absentHere(job.workspace, await job.sets.only([theirs], [head, ...discarded.slice(0, 1)]));
}

export async function takeOverGained(job: Job, comparison: Comparison): Promise<void> {
  const { workspace, settings } = job;
  const gained = await findGained(job, comparison);
  if (gained.length === 0) return;
  await whileLocked(workspace, async () => {
    bringLines(workspace.root, await setUpForWriting(workspace, settings, comparison.theirs), gained);
  });
  job.received = job.received.concat(gained);
  await commitComments(job);
}

/** Why the remote branch may not be replaced yet, if anything is in the way. */
export async function objectionToReplacing(
  { workspace, input, result, route }: Job,
  source: RemoteBranch,
  { head, theirs, discarded }: Comparison,
): Promise<MarginError | undefined> {
  const name = nameOf(source);
  const rewrote = `you have rewritten commits that ${name} has`;
  const orUndo = "To take its commits back instead, run `git pull`.";
  if (name !== nameOf(route.push)) return invalidInput(rewrote, `This branch is not pushed there. ${orUndo}`);
  const { git } = workspace;
  // What a forge's "Update branch" merged in stays on the default branch.
  const trunk = await findDefaultBranch(git);
  const isTrunk = trunk?.name === result.branch || source.ref === `refs/heads/${trunk?.name}`;
  const trunks = isTrunk ? [] : (trunk?.tips.filter((ref) => ref.startsWith("refs/remotes/")) ?? []);
  const [replaced, isOwn] = await Promise.all([
    readCommits(git, ["--ignore-missing", theirs, "--not", head, ...trunks]),
    ownCommitTest(git),
  ]);
  const wasHere = ({ id }: Commit): boolean => discarded.includes(id);
  const others = replaced.filter((commit) => !(isOwn(commit) && wasHere(commit)));
  const lost = await findLostCode(git, COMMENTS_DIR, head, others, wasHere);
  if (lost.length > 0) {
    const picks = lost.map(({ id }) => id.slice(0, 8)).reverse();
    return invalidInput(
      `${rewrote}, and replacing ${name} would drop code: ${nameCommits(lost)}`,
      `Keep that code with \`git cherry-pick ${picks.join(" ")}\`, then run \`margin sync --force-with-lease\`. ` +
        "To drop it on purpose, use `git push --force-with-lease`.",
    );
  }
  if (input.forceWithLease) return undefined;
  return invalidInput(
    `${rewrote}, so nothing was merged or pushed`,
    `Replace it, keeping its new comments, with \`margin sync --force-with-lease\`. ${orUndo}`,
  );
}

export function bothRewrote(branch: string, name: string): MarginError {
  return invalidInput(
    `both ${branch} and ${name} have been rewritten since they last agreed, so nothing was changed`,
    `Compare them with \`git range-diff ${name}...${branch}\`. Put what you want to keep on top of ${name}, then sync again.`,
  );
}

/** The parts of the local branch that are replayed on top of a rewritten remote one. */
export interface Carried {
  /** Oldest first. */
  code: Commit[];
  lines: FiledLine[];
  /** The commits of the old remote history that the local branch still has. They are left behind. */
  stale: Commit[];
}

export async function findCarried({ workspace, sets }: Job, name: string, comparison: Comparison): Promise<Carried> {
  const { head, theirs, abandoned } = comparison;
  const outgoing = await readCommits(workspace.git, [head, `^${theirs}`]);
  const own = outgoing.filter(({ id }) => !abandoned.has(id));
  const stale = outgoing.filter(({ id }) => abandoned.has(id));
  const code = own.filter(isCode).reverse();
  // A merge of another branch cannot be replayed without copying that branch's commits.
  const bringsCode = (merge: Commit): boolean =>
    isCode(merge) || (code.length > 0 && own.some(({ id }) => merge.parents.includes(id, 1)));
  if (own.some((commit) => commit.parents.length > 1 && bringsCode(commit))) {
    throw cannotFollow(name, "your own commits include a merge", stale);
  }
  const forks = own.length > 0 ? boundaryOf(own) : [head];
  const unsent = await sets.only([head], [...forks, theirs]);
  const kept = new Set(readMemory(workspace).kept);
  const recovered = kept.size > 0 ? (await sets.only([head], [theirs])).filter((line) => kept.has(idOf(line))) : [];
  return { code, lines: [...recovered, ...unsent], stale };
}

function cannotFollow(name: string, reason: string, [fork]: readonly Commit[]): MarginError {
  return invalidInput(
    `${name} has been rewritten, and ${reason}, so nothing was changed`,
    `Commit .comments/, move your commits with \`git rebase --onto ${name} ${fork?.id.slice(0, 12)}\`, then sync again.`,
  );
}

/** Moves to the rewritten remote branch, with the user's own code and unsent comments on top. Logs must be committed. */
export async function follow(job: Job, name: string, comparison: Comparison): Promise<void> {
  const { workspace } = job;
  const { head, theirs } = comparison;
  const { code, lines, stale } = await findCarried(job, name, comparison);
  const pull = pullOf(job, theirs, name);
  const result =
    code.length + lines.length === 0
      ? theirs
      : await commitAside(workspace, theirs, pull, async (aside) => {
          for (const commit of code) {
            const conflicts = await pickOutside(aside, COMMENTS_DIR, commit);
            if (conflicts.length > 0)
              throw cannotFollow(name, `your commits conflict with it in ${conflicts.join(", ")}`, stale);
          }
          if (lines.length === 0) return;
          // The scratch worktree runs no filters, so a config file that needs one cannot be read here.
          const config = readLogFile(aside.folder, CONFIG_FILE);
          const layout = (config && layoutIn(config)) ?? layoutOf(job);
          writeSetupFiles(aside.folder, layout);
          if (isShielded(workspace)) writeLogAttributes(aside.folder);
          bringLines(aside.folder, layout, lines);
          const untracked = (await uncommittedFiles(aside, COMMENTS_DIR)).flatMap((one) =>
            one.isUntracked ? [one.path] : [],
          );
          await commitFolder(aside, COMMENTS_DIR, { untracked, message: messageOf(job) });
        });
  await moveBranch(workspace, { from: head, to: result }, pull);
  await warnOfOwnCode(job, name, theirs, stale);
}

/** Someone's force-push may have overwritten the user's pushed code by accident. */
async function warnOfOwnCode(
  { workspace }: Job,
  name: string,
  theirs: string,
  stale: readonly Commit[],
): Promise<void> {
  const { git, warn } = workspace;
  const lost = await findLostCode(git, COMMENTS_DIR, theirs, stale.filter(await ownCommitTest(git)));
  if (lost.length === 0) return;
  const message = `the rewritten ${name} lacks code that you had pushed: ${nameCommits(lost)}. \`git cherry-pick\` brings it back.`;
  warn({ level: "warning", message });
}

export function nameCommits(commits: readonly Commit[]): string {
  const named = commits
    .slice(0, COMMITS_NAMED)
    .map(({ id, author, subject }) => `${id.slice(0, 8)} "${subject}" by ${author.name}`);
  return [...named, ...(commits.length > COMMITS_NAMED ? [`${commits.length - COMMITS_NAMED} more`] : [])].join(", ");
}
