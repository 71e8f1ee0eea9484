// `git pull` refuses to merge over staged work or rebase over any, its autostash forgets what was staged, and a kill
// leaves it half done. So the merge or rebase runs in a scratch worktree, and the user's only moves to the result.
import { accessSync, constants, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { invalidInput, MarginError, systemCode } from "../model/errors.ts";
import { findMergeBase, sortCommits } from "./commits.ts";
import type { Checkout } from "./discover.ts";
import { shellWord } from "./driver-setup.ts";
import { type Environment, Git, refusal, splitAtNul } from "./git.ts";
import { readHead } from "./head.ts";
import { isTrue } from "./remote.ts";
import type { Settings } from "./settings.ts";

export interface Pull {
  branch: string;
  /** The fetched commit, and what to call it. */
  commit: string;
  name: string;
  /** The folder that holds the comments. */
  folder: string;
  /** Where a scratch worktree may go. */
  scratch: string;
  settings: Settings;
  env: Environment;
  /** Added to `env` for the hooks that run in the user's work tree. */
  hookEnv: Environment;
}

const SCRATCH_PREFIX = "pull-";
const SCRATCH_TREE = "margin-sync";
/** The hooks that have a say in the new commits. Those that react to changed files run in the user's work tree. */
const COMMIT_HOOKS = ["pre-merge-commit", "prepare-commit-msg", "commit-msg", "pre-rebase", "post-rewrite"];
const SCRATCH_SETTINGS = [
  "core.sparseCheckout=true",
  "core.sparseCheckoutCone=false",
  "core.fsmonitor=false",
  "submodule.recurse=false",
  "rebase.updateRefs=false",
  "maintenance.auto=false",
  "gc.auto=0",
];

/** Brings a fetched commit into the branch as the user's settings say. A failure leaves everything as it was. */
export async function pullCommit(checkout: Checkout, pull: Pull): Promise<void> {
  const { git } = checkout;
  const before = await readHead(checkout);
  const command = before.commit && (await chooseCommand(git, before.commit, pull));
  const result = before.commit && command ? await runAside(checkout, before.commit, command, pull) : pull.commit;
  const now = await readHead(checkout);
  if (now.commit !== before.commit || now.branch !== pull.branch) {
    throw new MarginError("failure", "HEAD moved during the sync", { hint: "Sync again." });
  }
  // Both keep staged and unstaged changes, and refuse before touching anything if a changed file is in the way.
  const move =
    command?.[0] === "rebase"
      ? ["checkout", "--quiet", "--no-track", "-B", pull.branch, result, "--"]
      : ["merge", "--quiet", "--ff-only", "--no-autostash", "--no-verify-signatures", result];
  const env = { ...pull.hookEnv, GIT_REFLOG_ACTION: "margin sync" };
  const moved = await git.run(move, { env, mayLeaveDaemon: true });
  // A failing post-checkout hook sets the exit code, but undoes nothing.
  if (moved.exitCode === 0 || (await readHead(checkout)).commit === result) return;
  throw refusal(`could not pull ${pull.name}`, moved, "Your comments are committed, and nothing else has changed.");
}

/** What joins the two histories; undefined when the branch can simply move forward. */
async function chooseCommand(git: Git, head: string, pull: Pull): Promise<string[] | undefined> {
  const { settings, branch, commit, name } = pull;
  const rebase = settings.get(`branch.${branch}.rebase`) ?? settings.get("pull.rebase");
  const fastForward = settings.get("pull.ff") ?? (isTrue(rebase) ? undefined : settings.get("merge.ff")) ?? "true";
  const merge = ["merge", "--quiet", "--no-edit", "--no-ff", "--message", `Merge ${name} into ${branch}`, commit];
  if ((await findMergeBase(git, head, commit)) === head) {
    const needsMerge = (!isTrue(fastForward) && !isTrue(rebase)) || isTrue(settings.get("merge.verifysignatures"));
    return needsMerge ? [...merge, isTrue(fastForward) || isTrue(rebase) ? "--ff" : "--no-ff"] : undefined;
  }
  if (fastForward !== "only" && !isTrue(rebase)) return merge;
  // Replaying comments alone gives what pulling before committing them would have given.
  if (fastForward === "only" && (await sortCommits(git, [head, `^${commit}`], pull.folder)).outside > 0) {
    throw invalidInput(
      `${branch} and ${name} have diverged, and your settings allow only a fast-forward`,
      "Your comments are committed. Run `git pull --rebase` or `git pull --no-rebase --ff`, then sync again.",
    );
  }
  return ["rebase", "--quiet", ...(rebase === "merges" || rebase === "m" ? ["--rebase-merges"] : []), commit];
}

/** Runs a merge or rebase on a detached copy of `head`, and gives the commit that it ends on. */
async function runAside({ git, root }: Checkout, head: string, command: string[], pull: Pull): Promise<string> {
  await removeAbandoned(git, pull.scratch);
  const home = join(pull.scratch, `${SCRATCH_PREFIX}${process.pid}`);
  const [tree, hooks] = [join(home, SCRATCH_TREE), join(home, "hooks")];
  const ownFiles = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const aside = new Git(tree, { ...pull.env, ...ownFiles });
  const flags = [...SCRATCH_SETTINGS, `core.hooksPath=${hooks}`].flatMap((setting) => ["-c", setting]);
  try {
    await git.text(["worktree", "add", "--quiet", "--force", "--detach", "--no-checkout", tree, head]);
    forwardHooks(resolve(root, await git.text(["rev-parse", "--git-path", "hooks"])), hooks);
    // Git merges files that are not checked out. Those at the top are, for hooks that look for their settings there.
    const patterns = resolve(tree, await aside.text(["rev-parse", "--git-path", "info/sparse-checkout"]));
    mkdirSync(dirname(patterns), { recursive: true });
    writeFileSync(patterns, `/*\n!/*/\n/${pull.folder}/\n`);
    await aside.text([...flags, "read-tree", "--reset", "-u", "HEAD"]);

    const result = await aside.run([...flags, ...command], { mayLeaveDaemon: true });
    if (result.exitCode === 0) return await aside.text(["rev-parse", "HEAD"]);
    const hint = "Your comments are committed, and nothing else has changed. Run `git pull`, then sync again.";
    const conflicts = splitAtNul(await aside.text(["diff-files", "--name-only", "--diff-filter=U", "-z"]));
    if (conflicts.length === 0) throw refusal(`could not pull ${pull.name}`, result, hint);
    throw new MarginError(
      "failure",
      `${pull.name} conflicts with your commits in ${[...new Set(conflicts)].join(", ")}`,
      { hint },
    );
  } finally {
    await removeScratch(git, home);
  }
}

function forwardHooks(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const name of COMMIT_HOOKS) {
    try {
      accessSync(join(from, name), constants.X_OK);
    } catch {
      continue;
    }
    writeFileSync(join(to, name), `#!/bin/sh\nexec ${shellWord(join(from, name))} "$@"\n`, { mode: 0o755 });
  }
}

async function removeScratch(git: Git, home: string): Promise<void> {
  await git.run(["worktree", "remove", "--force", "--force", join(home, SCRATCH_TREE)]);
  rmSync(home, { recursive: true, force: true });
}

/** A sync that was killed leaves its scratch worktree behind. */
async function removeAbandoned(git: Git, scratch: string): Promise<void> {
  for (const name of readdirSync(scratch).filter((name) => name.startsWith(SCRATCH_PREFIX))) {
    const pid = Number(name.slice(SCRATCH_PREFIX.length));
    if (pid === process.pid || !isRunning(pid)) await removeScratch(git, join(scratch, name));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}
