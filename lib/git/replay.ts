import { rmSync } from "node:fs";
import { join } from "node:path";
import { type Commit, changesOutside, readCommits } from "./commits.ts";
import { exceptFolder, type Git, gitFailure, literalPath } from "./git.ts";
import type { ScratchGit } from "./scratch-tree.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

/**
 * Cherry-picks a commit without its changes to `folder`, and gives the files in conflict. Logs are left out because one
 * that the new history lacks would be a modify/delete conflict, which no merge driver is asked about.
 */
export async function pickOutside(aside: ScratchGit, folder: string, { id, paths }: Commit): Promise<string[]> {
  const pick = ["cherry-pick", "--no-commit", id];
  const result = await aside.run(pick);
  const conflicts = result.exitCode === 0 ? [] : await aside.conflicts();
  if (result.exitCode !== 0 && conflicts.length === 0) throw gitFailure(pick, result);
  const outside = conflicts.filter((path) => !path.startsWith(`${folder}/`));
  if (outside.length > 0) return outside;
  await aside.text(["reset", "--quiet", "HEAD", "--", literalPath(folder)]);
  rmSync(join(aside.folder, folder), { recursive: true, force: true });
  await aside.text(["checkout-index", "--all", "--force", "--index"]);
  const isThereAlready = paths.length > 0 && (await aside.ask(["diff-index", "--cached", "--quiet", "HEAD"])) === "";
  const commit = ["commit", "--quiet", "--no-verify", "--allow-empty", "--allow-empty-message", "--cleanup=verbatim"];
  if (!isThereAlready) await aside.text([...commit, `--reuse-message=${id}`], { mayLeaveDaemon: true });
  return [];
}

/**
 * The commits whose code `head` lacks, even in rebased or squashed form. A commit with a copy in `head` (see `labelOf`)
 * counts as kept, whatever became of its code, if `isEarlierVersion` accepts it.
 */
export async function findLostCode(
  git: Git,
  folder: string,
  head: string,
  commits: readonly Commit[],
  isEarlierVersion: (commit: Commit) => boolean = () => true,
): Promise<Commit[]> {
  const code = commits.filter((one) => one.paths.length > 0 && changesOutside(folder, one));
  if (code[0] === undefined) return [];
  const rebased = new Set((await readCommits(git, [head, `^${code[0].id}`])).map(labelOf));
  const lost: Commit[] = [];
  for (const commit of code.filter((one) => !(isEarlierVersion(one) && rebased.has(labelOf(one))))) {
    if (!(await hasChange(git, folder, head, commit))) lost.push(commit);
  }
  return lost;
}

/** A label that a commit shares with its rebased copies. */
export function labelOf({ author, date, subject }: Commit): string {
  return `${author.email} ${date} ${subject}`;
}

/** Gives a test for whether the user is a commit's author, or its committer. */
export async function ownCommitTest(
  git: Git,
  role: "author" | "committer" = "author",
): Promise<(commit: Commit) => boolean> {
  const address = /<(.*)>/.exec((await git.ask(["var", `GIT_${role.toUpperCase()}_IDENT`], { no: [128] })) ?? "")?.[1];
  return (commit) => commit[role].email.toLowerCase() === address?.toLowerCase();
}

/** Whether `head` contains a commit's change outside `folder`. It does if the reversed patch applies. */
async function hasChange(git: Git, folder: string, head: string, { id, parents }: Commit): Promise<boolean> {
  const range = parents[0] ? [parents[0], id] : ["--root", id];
  const patch = await git.bytes(["diff-tree", "-p", "--binary", "--no-renames", ...range, "--", exceptFolder(folder)]);
  if (patch.length === 0) return true;
  return inTemporaryFolder(async (scratch) => {
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    await git.text(["read-tree", head], { env });
    const undo = ["apply", "--cached", "--check", "--reverse", "--whitespace=nowarn"];
    return (await git.ask(undo, { input: patch, env })) !== undefined;
  });
}
