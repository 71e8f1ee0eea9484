import { realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { invalidInput } from "../model/errors.ts";
import { type Environment, Git, gitFailure } from "./git.ts";

/** Absolute paths, with symlinks resolved. */
export interface Checkout {
  root: string;
  /** The folder that the user is in. */
  cwd: string;
  /** This work tree's own git directory. */
  gitDir: string;
  /** The git directory that linked worktrees share. */
  commonDir: string;
  git: Git;
}

export async function discoverCheckout(folder: string, env: Environment): Promise<Checkout> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw invalidInput(`no such folder '${folder}'`);
  const cwd = realpathSync.native(folder);
  const { root, gitDir, commonDir } = await askGit(cwd, env);
  // Hooks are given these relative to their own folder, and we run git from the root.
  const pinned = env.GIT_DIR || env.GIT_WORK_TREE ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
  return { root, cwd, gitDir, commonDir, git: new Git(root, { ...env, ...pinned }) };
}

async function askGit(cwd: string, env: Environment): Promise<Pick<Checkout, "root" | "gitDir" | "commonDir">> {
  const args = ["rev-parse", "--show-toplevel", "--git-dir", "--git-common-dir"];
  const result = await new Git(cwd, env).run(args, { env: { LC_ALL: "C" } });
  if (result.stderr.includes("not a git repository")) {
    throw invalidInput(`not in a git repository: ${cwd}`, "Go to one, name one with -C DIR, or run `git init`.");
  }
  if (result.stderr.includes("must be run in a work tree")) {
    throw invalidInput(`not in a git work tree: ${cwd}`, "margin needs checked-out files. Run it in a clone.");
  }
  const [root, gitDir, commonDir] = result.stdout.toString().split("\n");
  if (result.exitCode !== 0 || !root || !gitDir || !commonDir) throw gitFailure(args, result);
  const real = (path: string): string => realpathSync.native(resolve(cwd, path));
  return { root: real(root), gitDir: real(gitDir), commonDir: real(commonDir) };
}
