import { realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { invalidInput } from "../model/errors.ts";
import { type Environment, Git, gitFailure } from "./git.ts";
import { findPlainLayout, type GitFolders } from "./plain-layout.ts";

/** Absolute paths, with symlinks resolved. */
export interface Checkout extends GitFolders {
  /** The folder that the user is in. */
  cwd: string;
  git: Git;
}

export async function discoverCheckout(folder: string, env: Environment): Promise<Checkout> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw invalidInput(`no such folder '${folder}'`);
  const cwd = realpathSync.native(folder);
  const { root, gitDir, commonDir } = await findFolders(cwd, env);
  // A hook gets these variables relative to its own folder. We run git from the root, so they are made absolute.
  const pinned = env.GIT_DIR || env.GIT_WORK_TREE ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
  return { root, cwd, gitDir, commonDir, git: new Git(root, { ...env, ...pinned }) };
}

async function findFolders(cwd: string, env: Environment): Promise<GitFolders> {
  const { GIT_DIR: named, ...others } = env;
  if (!named || env.GIT_WORK_TREE) return findPlainLayout(cwd, env) ?? askGit(cwd, env);
  // A hook gets GIT_DIR without GIT_WORK_TREE. If it changes to a subfolder, git takes that folder for the root.
  const around = await findFolders(cwd, others).catch(() => undefined);
  const isSame = around && [cwd, around.root].some((folder) => resolve(folder, named) === around.gitDir);
  return isSame ? around : askGit(cwd, env);
}

async function askGit(cwd: string, env: Environment): Promise<GitFolders> {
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
