import { readFileSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import type { Environment } from "./git.ts";

export interface GitFolders {
  root: string;
  /** This work tree's own git directory. */
  gitDir: string;
  /** The git directory that linked worktrees share. */
  commonDir: string;
}

/**
 * Finds an ordinary clone or linked worktree by reading files, since starting git takes longer than the rest of a short
 * command. Anything unusual, such as another owner or `core.worktree`, gives undefined and is left to git.
 */
export function findPlainLayout(cwd: string, env: Environment): GitFolders | undefined {
  if (env.GIT_WORK_TREE || env.GIT_COMMON_DIR) return undefined;
  try {
    const root = findRoot(cwd, env);
    if (root === undefined) return undefined;
    const dotGit = join(root, ".git");
    const isLinked = statSync(dotGit).isFile();
    const gitDir = isLinked ? follow(dotGit, "gitdir: ") : realpathSync.native(dotGit);
    const commonDir = isLinked ? follow(join(gitDir, "commondir"), "") : gitDir;
    const isOurs = [root, dotGit, gitDir].every((path) => statSync(path).uid === process.geteuid?.());
    const isOrdinary = !/worktree|bare\s*=\s*(?!\s|false)/i.test(readFileSync(join(commonDir, "config"), "utf8"));
    return isOurs && isOrdinary && exists(join(gitDir, "HEAD")) ? { root, gitDir, commonDir } : undefined;
  } catch {
    return undefined;
  }
}

function findRoot(cwd: string, env: Environment): string | undefined {
  const ceilings = env.GIT_CEILING_DIRECTORIES?.split(delimiter).map((path) => resolve(path)) ?? [];
  const device = statSync(cwd).dev;
  for (let folder = cwd; ; folder = dirname(folder)) {
    if (exists(join(folder, ".git"))) return statSync(folder).dev === device ? folder : undefined;
    // A folder with a HEAD may be a git directory itself.
    if (exists(join(folder, "HEAD")) || folder === dirname(folder) || ceilings.includes(dirname(folder)))
      return undefined;
  }
}

/** The folder that a file names, after `prefix`. */
function follow(file: string, prefix: string): string {
  return realpathSync.native(resolve(dirname(file), readFileSync(file, "utf8").trim().slice(prefix.length)));
}

function exists(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false }) !== undefined;
}
