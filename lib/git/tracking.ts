import { listStashes } from "./commits.ts";
import { type Git, literalPath, splitAtNul } from "./git.ts";

/** Those of `files` that are staged, or are in any commit that is not an ancestor of `since`. All, if git fails. */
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

/** Files that the work tree lacks though nobody deleted them: outside a sparse checkout, stashed, or new on another branch. */
export async function filesElsewhere(git: Git): Promise<Set<string>> {
  const added = ["--format=", "--name-only", "-z", "--no-renames", "--diff-filter=A", "--no-show-signature"];
  const stashes = await listStashes(git);
  const [index, unmerged] = await Promise.all([
    git.text(["ls-files", "-t", "-z"]),
    git.text(["log", ...added, "--root", "--ignore-missing", "--branches", "--remotes", ...stashes, "^HEAD", "--"]),
  ]);
  const sparse = splitAtNul(index).flatMap((entry) => (entry.startsWith("S ") ? [entry.slice(2)] : []));
  return new Set([...sparse, ...splitAtNul(unmerged)]);
}
