import { type Git, literalPath, splitAtNul } from "./git.ts";

/** Those of `files` that are staged, or are in any commit that `since` does not lead to. All, if git cannot say. */
export async function filesSeenByGit(
  git: Git,
  folder: string,
  files: readonly string[],
  since: string | undefined,
): Promise<string[]> {
  const older = since === undefined ? [] : [`^${since}`, `^${since}^{tree}`];
  const everywhere = ["--all", "--reflog", "--indexed-objects", "--full-history"];
  const listing = await git.run(["rev-list", "--objects", ...everywhere, ...older, "--", literalPath(folder)]);
  const paths = new Set(listing.stdout.toString().match(/(?<=^\w+ )[^\n]*/gm));
  // Git cuts a path short at a line feed.
  return files.filter((file) => listing.exitCode !== 0 || paths.has(file.replace(/\n.*/s, "")));
}

/** Those of `files` that an ignore rule matches, each with the file and line of that rule. */
export async function ignoredFiles(git: Git, files: readonly string[]): Promise<{ path: string; rule: string }[]> {
  if (files.length === 0) return [];
  const input = `${files.join("\0")}\0`;
  const fields = splitAtNul((await git.ask(["check-ignore", "--no-index", "-v", "-z", "--stdin"], { input })) ?? "");
  return Array.from({ length: fields.length / 4 }, (_, index) => fields.slice(index * 4, index * 4 + 4)).flatMap(
    ([source, line, pattern, path]) => (path && !pattern?.startsWith("!") ? [{ path, rule: `${source}:${line}` }] : []),
  );
}

/** Files that the work tree lacks though nobody deleted them: outside a sparse checkout, stashed, or new on another branch. */
export async function filesElsewhere(git: Git): Promise<Set<string>> {
  const added = ["--format=", "--name-only", "-z", "--no-renames", "--diff-filter=A", "--no-show-signature"];
  const stashes = (await git.text(["stash", "list", "--format=%H"])).split("\n").filter(Boolean);
  const [index, unmerged] = await Promise.all([
    git.text(["ls-files", "-t", "-z"]),
    git.text(["log", ...added, "--root", "--ignore-missing", "--branches", "--remotes", ...stashes, "^HEAD", "--"]),
  ]);
  const sparse = splitAtNul(index).flatMap((entry) => (entry.startsWith("S ") ? [entry.slice(2)] : []));
  return new Set([...sparse, ...splitAtNul(unmerged)]);
}

const RECENT_BRANCHES = 50;

/** Branches to take an example from: the usual names of the default one, then those changed last. */
export async function leadingBranches(git: Git): Promise<string[]> {
  const flags = ["--sort=-committerdate", `--count=${RECENT_BRANCHES}`, "--format=%(objectname)"];
  const recent = await git.text(["for-each-ref", ...flags, "refs/heads", "refs/remotes"]);
  return ["origin/HEAD", "origin/main", "origin/master", "main", "master", ...recent.split("\n").filter(Boolean)];
}
