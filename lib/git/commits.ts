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

/** A formatter's hook that ends in `git add -u` puts the user's unfinished work into any commit. */
async function keepToFolder(git: Git, folder: string, parent: string | undefined, env?: Environment): Promise<void> {
  const outside = ["diff-tree", "--quiet", "--root", "-r", "HEAD", "--", `:(exclude,literal)${folder}`];
  if ((await git.ask(outside)) !== undefined) return;
  const [made] = await readCommits(git, ["--max-count=1", "HEAD"]);
  // Someone else may have committed since.
  if (!made || made.parents[0] !== parent) return;
  await git.text(["update-ref", "-m", "margin sync: undo", ...(parent ? ["HEAD", parent] : ["-d", "HEAD"]), made.id]);
  const again = ["commit", "--quiet", "--only", "--no-verify", "--cleanup=verbatim", `--reuse-message=${made.id}`];
  await git.text([...again, "--", literalPath(folder)], { env, mayLeaveDaemon: true });
}

export interface Commit {
  id: string;
  parents: string[];
  author: { name: string; email: string };
  /** When it was written. Like the author and the subject, it outlasts a rebase. */
  date: string;
  subject: string;
  /** What it changes. A merge counts only for what it adds. */
  paths: string[];
}

/** The commits that `revisions` select, as for `git rev-list`, with children before their parents. */
export async function readCommits(git: Git, revisions: readonly string[]): Promise<Commit[]> {
  const format = "--format=%P%x00%an%x00%ae%x00%at%x00%s";
  const listing = await git.text(["rev-list", "--topo-order", format, ...revisions, "--"]);
  const commits = new Map<string, Commit>();
  for (const [, id = "", fields = ""] of listing.matchAll(/(?:^|\n)commit (\w+)\n([^\n]*)/g)) {
    const [parents = "", name = "", email = "", date = "", subject = ""] = fields.split("\0");
    commits.set(id, { id, parents: parents.match(/\w+/g) ?? [], author: { name, email }, date, subject, paths: [] });
  }
  if (commits.size === 0) return [];
  const flags = [
    "--stdin",
    "--always",
    "--root",
    "-r",
    "-c",
    "--name-only",
    "--no-renames",
    "--ignore-submodules=none",
  ];
  const output = await git.text(["diff-tree", ...flags, "-z"], { input: `${[...commits.keys()].join("\n")}\n` });
  let current: Commit | undefined;
  for (const field of splitAtNul(output)) {
    if (commits.has(field)) current = commits.get(field);
    else current?.paths.push(field);
  }
  return [...commits.values()];
}

export function changesInside(folder: string, { paths }: Commit): boolean {
  return paths.some((path) => path.startsWith(`${folder}/`));
}

/** An empty commit counts too, since somebody made it for its message. */
export function changesOutside(folder: string, { paths, parents }: Commit): boolean {
  return paths.some((path) => !path.startsWith(`${folder}/`)) || (paths.length === 0 && parents.length < 2);
}

/** The parents of some commits that are not themselves among them. */
export function boundaryOf(commits: readonly Commit[]): string[] {
  const ids = new Set(commits.map(({ id }) => id));
  return [...new Set(commits.flatMap(({ parents }) => parents))].filter((id) => !ids.has(id));
}

/** Takes the branch back from `from` to `to`, and leaves what those commits did to `folder` uncommitted. */
export async function uncommitFolder(git: Git, folder: string, from: string, to: string): Promise<void> {
  await git.text(["update-ref", "-m", "margin sync: undo", "HEAD", to, from]);
  await git.text(["reset", "--quiet", "HEAD", "--", literalPath(folder)]);
}

/** Whether a file is the same in two commits, or in one and the work tree. Undefined if the clone lacks a commit. */
export async function isSameFile(git: Git, path: string, commits: readonly string[]): Promise<boolean | undefined> {
  for (const commit of commits) if (!(await findCommit(git, commit))) return undefined;
  const args = ["diff", "--quiet", "--no-ext-diff", "--no-textconv", ...commits, "--", literalPath(path)];
  return (await git.ask(args)) !== undefined;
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

/** Those of `commits` that are `of` or lead to it. */
export async function ancestorsAmong(git: Git, commits: readonly string[], of: string): Promise<Set<string>> {
  if (commits.length === 0) return new Set();
  const [present, outside] = await Promise.all([
    git.text(["rev-list", "--ignore-missing", "--no-walk", "--stdin"], { input: `${commits.join("\n")}\n` }),
    listCommits(git, [...commits, `^${of}`]).then((listed) => new Set(listed)),
  ]);
  return new Set(present.split("\n").filter((commit) => commit !== "" && !outside.has(commit)));
}
