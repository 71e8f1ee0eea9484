import { join } from "node:path";
import { asLines, exceptFolder, type Git, literalPath } from "./git.ts";
import { parseTree } from "./objects.ts";
import { blobOf, parseRawDiff, type TreeChange, type TreeEntry } from "./raw-diff.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

/** With renames. `except` is a top-level folder to leave out. */
export async function diffTrees(git: Git, from: string, to: string, except: string): Promise<TreeChange[]> {
  const args = ["diff-tree", "-r", "-z", "--raw", "-M", "-l1000", "--ignore-submodules=none", from, to];
  return parseRawDiff(await git.text([...args, "--", exceptFolder(except)])).get("") ?? [];
}

/** A child of `parent` that no ref points to. The same arguments give the same commit. */
export async function commitWith(
  git: Git,
  parent: string,
  removed: readonly string[],
  added: readonly TreeEntry[],
): Promise<string> {
  if (removed.length + added.length === 0) return parent;
  const signature = ["AUTHOR", "COMMITTER"].flatMap((role) =>
    Object.entries({ NAME: "margin", EMAIL: "margin", DATE: "@0 +0000" }).map(([key, value]) => [
      `GIT_${role}_${key}`,
      value,
    ]),
  );
  return inTemporaryFolder(async (folder) => {
    const env = { ...Object.fromEntries(signature), GIT_INDEX_FILE: join(folder, "index") };
    const entries = [...removed.map((path) => ({ path, mode: "0", id: "0".repeat(parent.length) })), ...added];
    const run = (args: string[], input?: string): Promise<string> =>
      git.text(["-c", "core.splitIndex=false", ...args], { env, input });
    await run(["read-tree", parent]);
    await run(
      ["update-index", "-z", "--index-info"],
      entries.map(({ path, mode, id }) => `${mode} ${id}\t${path}\0`).join(""),
    );
    const tree = await run(["write-tree", "--missing-ok"]);
    return run(["commit-tree", "--no-gpg-sign", "-p", parent, "-m", "Replay", tree]);
  });
}

/**
 * Every version of the files in a folder among `commits`, each with the first commit that has it. It lists one tree and
 * compares the others with it, so many commits that share their files cost little more than one.
 */
export async function versionsIn(
  git: Git,
  commits: readonly string[],
  folder: string,
): Promise<{ path: string; blob: string; commit: string }[]> {
  if (commits.length === 0) return [];
  const input = commits.map((commit) => `${commit}:${folder}\n`).join("");
  const answers = (await git.text(["cat-file", "--batch-check"], { input })).split("\n");
  const holders = new Map<string, string>();
  for (const [index, answer] of answers.entries()) {
    const tree = /^(\w+) tree /.exec(answer)?.[1];
    if (tree && !holders.has(tree)) holders.set(tree, commits[index] ?? "");
  }
  const [first, ...others] = holders.keys();
  if (first === undefined) return [];
  const pairs = others.map((tree) => `${first} ${tree}\n`).join("");
  const [listed, differing] = await Promise.all([
    git.text(["ls-tree", "-r", "-z", "--full-tree", first]),
    pairs && git.text(["diff-tree", "--stdin", "-r", "-z", "--raw", "--no-renames"], { input: pairs }),
  ]);
  const versions = new Map<string, { path: string; blob: string; commit: string }>();
  const add = (tree: string, blob: string, name: string): void => {
    if (!versions.has(blob + name))
      versions.set(blob + name, { path: `${folder}/${name}`, blob, commit: holders.get(tree) ?? "" });
  };
  for (const { path, blob } of parseTree(listed)) add(first, blob, path);
  for (const [tree, changes] of parseRawDiff(differing))
    for (const { after } of changes) if (after && blobOf(after)) add(tree, after.id, after.path);
  return [...versions.values()];
}

/** The changes to `paths` of each commit that `revisions` select and that has any, oldest first. */
export async function listEdits(
  git: Git,
  revisions: readonly string[],
  paths: readonly string[],
): Promise<Map<string, TreeChange[]>> {
  const within = ["--", ...paths.map(literalPath)];
  const commits = await git.lines(["rev-list", "--reverse", "--no-merges", ...revisions, ...within]);
  const args = ["diff-tree", "--stdin", "-r", "-z", "--raw", "--no-renames", ...within];
  return parseRawDiff(commits.length > 0 ? await git.text(args, { input: asLines(commits) }) : "");
}
