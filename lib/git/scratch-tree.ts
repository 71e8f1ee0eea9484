// `git pull` refuses to run over uncommitted work, its autostash forgets what was staged, and a kill leaves it half
// done. So new commits are made in a scratch worktree, and the user's work tree only moves to the result.
import { accessSync, constants, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { systemCode } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";
import { shellWord } from "./driver-setup.ts";
import { type Environment, Git, type GitResult, type RunOptions, splitAtNul } from "./git.ts";
import type { Settings } from "./settings.ts";

export interface ScratchOptions {
  /** The folder that holds the comments. */
  folder: string;
  /** Where a scratch worktree may go. */
  scratch: string;
  settings: Settings;
  env: Environment;
}

const SCRATCH_PREFIX = "pull-";
const SCRATCH_TREE = "margin-sync";
/** The hooks that can change or refuse a commit. Hooks that react to changed files run in the user's work tree. */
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

/** Runs git in a scratch worktree. */
export class ScratchGit extends Git {
  readonly #flags: string[];

  constructor(folder: string, env: Environment, settings: readonly string[]) {
    super(folder, { ...env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined });
    this.#flags = settings.flatMap((setting) => ["-c", setting]);
  }

  override run(args: readonly string[], options?: RunOptions): Promise<GitResult> {
    return super.run([...this.#flags, ...args], options);
  }

  async conflicts(): Promise<string[]> {
    return [...new Set(splitAtNul(await this.text(["diff-files", "--name-only", "--diff-filter=U", "-z"])))];
  }
}

/** Lets `work` make commits on a detached copy of `commit`, and gives the one that it ends on. */
export async function commitAside(
  { git, root }: Checkout,
  commit: string,
  { folder, scratch, settings, env }: ScratchOptions,
  work: (aside: ScratchGit) => Promise<void>,
): Promise<string> {
  await removeAbandoned(git, scratch);
  const home = join(scratch, `${SCRATCH_PREFIX}${process.pid}`);
  const [tree, hooks] = [join(home, SCRATCH_TREE), join(home, "hooks")];
  const aside = new ScratchGit(tree, env, [
    ...SCRATCH_SETTINGS,
    ...withoutFilters(settings),
    `core.hooksPath=${hooks}`,
  ]);
  try {
    await git.text(["worktree", "add", "--quiet", "--force", "--detach", "--no-checkout", tree, commit]);
    forwardHooks(resolve(root, await git.text(["rev-parse", "--git-path", "hooks"])), hooks);
    // Git can merge files without checking them out. Only the top-level files are needed, for hooks' settings.
    const patterns = resolve(tree, await aside.text(["rev-parse", "--git-path", "info/sparse-checkout"]));
    mkdirSync(dirname(patterns), { recursive: true });
    writeFileSync(patterns, `/*\n!/*/\n/${folder}/\n`);
    await aside.text(["read-tree", "--reset", "-u", "HEAD"]);
    await work(aside);
    return await aside.text(["rev-parse", "HEAD"]);
  } finally {
    await removeScratch(git, home);
  }
}

/** Settings that turn every filter off. git-crypt has no key in another worktree, and LFS would download files. */
function withoutFilters(settings: Settings): string[] {
  const filters = new Set([...settings.keys()].flatMap((key) => /^filter\.[^=]+(?=\.)/.exec(key) ?? []));
  return [...filters].flatMap((name) => ["clean=", "smudge=", "process=", "required=false"].map((s) => `${name}.${s}`));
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
