import { copyFileSync, existsSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { LIMITS } from "../model/limits.ts";
import { type Environment, exceptFolder, type Git, splitAtNul } from "./git.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

interface PatchRequest {
  base: string;
  /** A commit; without one, the work tree with its untracked files. */
  head: string | undefined;
  /** A top-level folder to leave out. */
  except: string;
  /** Further flags, which win over the usual ones. */
  flags?: readonly string[];
}

// The plumbing commands ignore most of the user's diff settings. These pin the few that they read.
const SETTINGS = ["core.quotePath=true", `core.bigFileThreshold=${LIMITS.textDocument}`, "diff.indentHeuristic=true"];
const FLAGS = ["-p", "-U3", "-M", "-l1000", "--no-ext-diff", "--no-textconv", "--ignore-submodules"];

/** The patch that a pull request would show, whatever the user has configured. Paths in it are quoted to ASCII. */
export async function readPatch(git: Git, { base, head, except, flags = [] }: PatchRequest): Promise<Buffer> {
  const paths = ["--", exceptFolder(except)];
  const settings = SETTINGS.flatMap((setting) => ["-c", setting]);
  const run = (command: string[], env: Environment = {}): Promise<Buffer> =>
    git.bytes([...settings, ...command, ...paths], { env: { ...env, GIT_DIFF_OPTS: "-u3" } });
  if (head !== undefined) return run(["diff-tree", "-r", ...FLAGS, ...flags, base, head]);
  const others = await git.text(["ls-files", "--others", "--exclude-standard", "-z", ...paths]);
  // A name that ends in a slash is a repository of its own.
  const untracked = splitAtNul(others).filter((path) => !path.endsWith("/"));
  return withTracked(git, untracked, base, (env) => run(["diff-index", ...FLAGS, ...flags, base], env));
}

/** Runs `work` with a copy of the index that also names `paths`, so that git sees a rename that was never staged. */
async function withTracked(
  git: Git,
  paths: readonly string[],
  anyObject: string,
  work: (env: Environment) => Promise<Buffer>,
): Promise<Buffer> {
  if (paths.length === 0) return work({});
  const index = resolve(git.folder, await git.text(["rev-parse", "--git-path", "index"]));
  return inTemporaryFolder(async (folder) => {
    const env = { GIT_INDEX_FILE: join(folder, "index") };
    if (existsSync(index)) {
      // The copy must keep the index's time, which git uses to decide which files to read again.
      const { atime, mtime } = statSync(index);
      copyFileSync(index, env.GIT_INDEX_FILE);
      utimesSync(env.GIT_INDEX_FILE, atime, mtime);
    }
    // An entry with no recorded size or time counts as modified, so git reads the file and never the object.
    const input = paths.map((path) => `100644 ${anyObject}\t${path}\0`).join("");
    await git.bytes(["update-index", "--no-split-index", "-z", "--index-info"], { input, env });
    return work(env);
  });
}
