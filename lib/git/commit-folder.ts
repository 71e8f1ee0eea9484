import { readCommits } from "./commits.ts";
import { type Environment, exceptFolder, type Git, literalPath, refusal } from "./git.ts";
import { findCommit } from "./objects.ts";

/**
 * Commits one folder as `git commit` would, hooks and signing included. Whatever else is staged stays staged, and what a
 * hook stages outside the folder stays out of the commit.
 */
export async function commitFolder(
  git: Git,
  folder: string,
  { untracked, message, env }: { untracked: readonly string[]; message: string; env?: Environment },
): Promise<void> {
  // `--only` takes just the files that the index knows of.
  if (untracked.length > 0) await git.text(["add", "--intent-to-add", "--", literalPath(folder)]);
  // A change that was staged and then undone in the work tree leaves nothing to commit.
  else if ((await git.run(["diff", "--quiet", "--no-ext-diff", "HEAD", "--", literalPath(folder)])).exitCode === 0)
    return;
  const parent = await findCommit(git, "HEAD");
  const args = ["commit", "--quiet", "--only", "--file=-", "--", literalPath(folder)];
  const result = await git.run(args, { input: `${message}\n`, env, mayLeaveDaemon: true });
  if (result.exitCode === 0) return keepToFolder(git, folder, parent, env);
  if (untracked.length > 0) {
    await git.run(["update-index", "--force-remove", "-z", "--stdin"], { input: `${untracked.join("\0")}\0` });
  }
  throw refusal(`could not commit ${folder}/`, result, "Your comments are still in the work tree.");
}

/**
 * Commits again without hooks, if one added other files. A formatter's `git add -u` adds the user's unfinished work.
 */
async function keepToFolder(git: Git, folder: string, parent: string | undefined, env?: Environment): Promise<void> {
  const outside = ["diff-tree", "--quiet", "--root", "-r", "HEAD", "--", exceptFolder(folder)];
  if ((await git.ask(outside)) !== undefined) return;
  const [made] = await readCommits(git, ["--max-count=1", "HEAD"]);
  // Someone else may have committed since.
  if (!made || made.parents[0] !== parent) return;
  await git.text(["update-ref", "-m", "margin sync: undo", ...(parent ? ["HEAD", parent] : ["-d", "HEAD"]), made.id]);
  const again = ["commit", "--quiet", "--only", "--no-verify", "--cleanup=verbatim", `--reuse-message=${made.id}`];
  await git.text([...again, "--", literalPath(folder)], { env, mayLeaveDaemon: true });
}

/** Takes the branch back from `from` to `to`, and leaves what those commits did to `folder` uncommitted. */
export async function uncommitFolder(git: Git, folder: string, from: string, to: string): Promise<void> {
  await git.text(["update-ref", "-m", "margin sync: undo", "HEAD", to, from]);
  await git.text(["reset", "--quiet", "HEAD", "--", literalPath(folder)]);
}
