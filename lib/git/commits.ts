import { type Environment, type Git, literalPath, refusal, splitAtNul } from "./git.ts";
import { findCommit } from "./objects.ts";

/** The commits that `revisions` select, as for `git rev-list`. Those that the clone lacks are passed over. */
export async function listCommits(git: Git, revisions: readonly string[]): Promise<string[]> {
  if (revisions.length === 0) return [];
  const input = `${revisions.join("\n")}\n`;
  return (await git.text(["rev-list", "--ignore-missing", "--stdin"], { input })).split("\n").filter(Boolean);
}

/** Undefined if the two have nothing in common, or the clone lacks one of them. */
export function findMergeBase(git: Git, one: string, other: string): Promise<string | undefined> {
  return git.ask(["merge-base", one, other]).catch(async (error) => {
    if ((await findCommit(git, one)) && (await findCommit(git, other))) throw error;
    return undefined;
  });
}

/** The commits of those refs that exist. */
export async function tipsOf(git: Git, refs: readonly string[]): Promise<string[]> {
  return (await git.text(["for-each-ref", "--format=%(objectname)", ...refs])).split("\n").filter(Boolean);
}

/** Commits one folder as `git commit` would, hooks and signing included. Whatever else is staged stays staged. */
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
  const args = ["commit", "--quiet", "--only", "--file=-", "--", literalPath(folder)];
  const result = await git.run(args, { input: `${message}\n`, env, mayLeaveDaemon: true });
  if (result.exitCode === 0) return;
  if (untracked.length > 0) {
    await git.run(["update-index", "--force-remove", "-z", "--stdin"], { input: `${untracked.join("\0")}\0` });
  }
  throw refusal(`could not commit ${folder}/`, result, "Your comments are still in the work tree.");
}

/** Of some commits, how many change `folder`, and how many do anything else. A merge counts only for what it adds. */
export async function sortCommits(
  git: Git,
  revisions: readonly string[],
  folder: string,
): Promise<{ total: number; inside: number; outside: number }> {
  const commits = (await git.text(["rev-list", "--parents", ...revisions, "--"])).split("\n").filter(Boolean);
  if (commits.length === 0) return { total: 0, inside: 0, outside: 0 };
  const flags = ["--stdin", "--always", "--root", "-r", "-c", "--name-only", "--no-renames", "-z"];
  const output = await git.text(["diff-tree", ...flags], { input: `${commits.join("\n")}\n` });
  const paths = new Map(commits.map((line): [string, string[]] => [line.replace(/ .*/, ""), []]));
  let current: string[] | undefined;
  for (const field of splitAtNul(output)) {
    if (paths.has(field)) current = paths.get(field);
    else current?.push(field);
  }
  const isInside = (path: string): boolean => path.startsWith(`${folder}/`);
  const counts = { total: commits.length, inside: 0, outside: 0 };
  for (const [commit = "", ...parents] of commits.map((line) => line.split(" "))) {
    const own = paths.get(commit) ?? [];
    if (own.some(isInside)) counts.inside++;
    if (!own.every(isInside) || (own.length === 0 && parents.length < 2)) counts.outside++;
  }
  return counts;
}

/** Every line that the commits of `revisions` add to the files under a folder, one to a line. */
export async function linesAdded(
  git: Git,
  revisions: readonly string[],
  folder: string,
  { offline = false } = {},
): Promise<Buffer> {
  const within = ["--", literalPath(folder)];
  const commits = await git.bytes(["rev-list", "--full-history", ...revisions, ...within]);
  if (commits.length === 0) return commits;
  const flags = ["--stdin", "--root", "-r", "-c", "-p", "--unified=0", "--text", "--no-renames"];
  const args = ["diff-tree", ...flags, ...within];
  const patch = offline ? (await git.offline(args, commits)).output : await git.bytes(args, { input: commits });
  // A merge has one column of marks for each parent.
  const added = patch.toString("latin1").matchAll(/(?<=\n)\++(?!\+| [ab]\/)([^\n]*\n)/g);
  return Buffer.from(Array.from(added, ([, line]) => line).join(""), "latin1");
}

/** Every stash. `--all` has only the newest. */
export async function listStashes(git: Git): Promise<string[]> {
  const stashes = await git.text(["rev-list", "--walk-reflogs", "--ignore-missing", "refs/stash", "--"]);
  return stashes.split("\n").filter(Boolean);
}
