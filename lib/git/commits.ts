import { asLines, type Git, literalPath, splitAtNul } from "./git.ts";
import { findCommit } from "./objects.ts";

/** The commits that `revisions` select, as for `git rev-list`. Those that the clone lacks are passed over. */
export async function listCommits(git: Git, revisions: readonly string[]): Promise<string[]> {
  return revisions.length > 0
    ? git.lines(["rev-list", "--ignore-missing", "--stdin"], { input: asLines(revisions) })
    : [];
}

/** Undefined if the two have nothing in common, or the clone lacks one of them. */
export function findMergeBase(git: Git, one: string, other: string): Promise<string | undefined> {
  return git.ask(["merge-base", one, other]).catch(async (error) => {
    if ((await findCommit(git, one)) && (await findCommit(git, other))) throw error;
    return undefined;
  });
}

/** The commits of those refs that exist. */
export function tipsOf(git: Git, refs: readonly string[]): Promise<string[]> {
  return git.lines(["for-each-ref", "--format=%(objectname)", ...refs]);
}

export interface Commit {
  id: string;
  parents: string[];
  author: { name: string; email: string };
  /** The author's date. A rebase keeps it, as it keeps the author and the subject. */
  date: string;
  /** Who made this copy of it, and when, in milliseconds. */
  committer: { email: string; time: number };
  subject: string;
  /** The files that it changes. For a merge, only those that differ from every parent. */
  paths: string[];
}

/** The commits that `revisions` select, as for `git rev-list`, with children before their parents. */
export async function readCommits(git: Git, revisions: readonly string[]): Promise<Commit[]> {
  const format = "--format=%P%x00%an%x00%ae%x00%at%x00%ce%x00%ct%x00%s";
  const listing = await git.text(["rev-list", "--topo-order", format, ...revisions, "--"]);
  const commits = new Map<string, Commit>();
  for (const [, id = "", fields = ""] of listing.matchAll(/(?:^|\n)commit (\w+)\n([^\n]*)/g)) {
    const [parents = "", name = "", email = "", date = "", by = "", seconds, subject = ""] = fields.split("\0");
    const [author, committer] = [
      { name, email },
      { email: by, time: Number(seconds) * 1000 },
    ];
    commits.set(id, { id, parents: parents.match(/\w+/g) ?? [], author, date, committer, subject, paths: [] });
  }
  if (commits.size === 0) return [];
  const flags = ["--always", "--root", "-r", "-c", "--name-only", "--no-renames", "--ignore-submodules=none"];
  const output = await git.text(["diff-tree", "--stdin", ...flags, "-z"], { input: asLines([...commits.keys()]) });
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
export function listStashes(git: Git): Promise<string[]> {
  return git.lines(["rev-list", "--walk-reflogs", "--ignore-missing", "refs/stash", "--"]);
}

/** Those of `commits` that are `of` itself or its ancestors. */
export async function ancestorsAmong(git: Git, commits: readonly string[], of: string): Promise<Set<string>> {
  if (commits.length === 0) return new Set();
  const [present, outside] = await Promise.all([
    git.lines(["rev-list", "--ignore-missing", "--no-walk", "--stdin"], { input: asLines(commits) }),
    listCommits(git, [...commits, `^${of}`]).then((listed) => new Set(listed)),
  ]);
  return new Set(present.filter((commit) => !outside.has(commit)));
}
