import { join } from "node:path";
import { addTo } from "../model/collections.ts";
import { exceptFolder, type Git, literalPath, splitAtNul } from "./git.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

export interface TreeEntry {
  path: string;
  mode: string;
  id: string;
}

/** A side is missing where the file is. */
export interface TreeChange {
  before: TreeEntry | undefined;
  after: TreeEntry | undefined;
}

/** With renames. `except` is a top-level folder to leave out. */
export async function diffTrees(git: Git, from: string, to: string, except: string): Promise<TreeChange[]> {
  const args = ["diff-tree", "-r", "-z", "--raw", "-M", "-l1000", "--ignore-submodules=none", from, to];
  const fields = splitAtNul(await git.text([...args, "--", exceptFolder(except)]));
  const changes: TreeChange[] = [];
  for (let index = 0; index < fields.length; ) {
    const [oldMode = "", mode = "", oldId = "", id = "", status = ""] = (fields[index++] ?? "").slice(1).split(" ");
    const oldPath = fields[index++] ?? "";
    const path = status.startsWith("R") ? (fields[index++] ?? "") : oldPath;
    changes.push({
      before: status === "A" ? undefined : { path: oldPath, mode: oldMode, id: oldId },
      after: status === "D" ? undefined : { path, mode, id },
    });
  }
  return changes;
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
    return run([
      "commit-tree",
      "--no-gpg-sign",
      "-p",
      parent,
      "-m",
      "Replay",
      await run(["write-tree", "--missing-ok"]),
    ]);
  });
}

/**
 * Every version that some commits have of the files in a folder, each with the first of those commits to have it. It takes
 * three processes, and little more time for many commits than for one, as far as they share their files.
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
  for (const [, blob = "", name = ""] of listed.matchAll(/(?<=^|\0)100\d+ blob (\w+)\t([^\0]*)/g))
    add(first, blob, name);
  let tree = first;
  for (const [, next, mode, blob = "", name = ""] of differing.matchAll(
    /\w+ (\w+)\n|:\d+ (\d+) \w+ (\w+) \w\0([^\0]*)\0/gy,
  )) {
    if (next) tree = next;
    else if (mode?.startsWith("100")) add(tree, blob, name);
  }
  return [...versions.values()];
}

/** For each commit that `revisions` select and that changes some of `paths`, oldest first: what it leaves at those. */
export async function listEdits(
  git: Git,
  revisions: readonly string[],
  paths: readonly string[],
): Promise<Map<string, { path: string; id: string }[]>> {
  const within = ["--", ...paths.map(literalPath)];
  const input = await git.text(["rev-list", "--reverse", "--no-merges", ...revisions, ...within]);
  const args = ["diff-tree", "--stdin", "-r", "-z", "--raw", "--no-renames", ...within];
  const fields = input === "" ? [] : splitAtNul(await git.text(args, { input: `${input}\n` }));
  const edits = new Map<string, { path: string; id: string }[]>();
  for (let index = 0, commit = ""; index < fields.length; ) {
    const field = fields[index++] ?? "";
    if (field.startsWith(":")) addTo(edits, commit, { path: fields[index++] ?? "", id: field.split(" ")[3] ?? "" });
    else commit = field;
  }
  return edits;
}
