import { existsSync } from "node:fs";
import { join } from "node:path";
import type { BranchRef } from "./branches.ts";
import type { Checkout } from "./discover.ts";
import { literalPath, splitAtNul } from "./git.ts";

const COMMITS_SEARCHED = 200;

/**
 * Those of `bookmarks` that the work tree of a colocated jj repository is on. jj keeps HEAD at the parent of the commit
 * that is being edited, and a bookmark stays behind when commits are added. jj itself is not run: a clone could have
 * brought a `.jj` with settings of its own.
 */
export async function findBookmarks<Ref extends BranchRef>(
  { root, git }: Checkout,
  head: string,
  bookmarks: readonly Ref[],
  all: readonly Ref[],
): Promise<Ref[]> {
  if (bookmarks.length === 0 || !existsSync(join(root, ".jj", "repo"))) return [];
  const local = bookmarks.filter(({ remote }) => remote === undefined);
  const input = [...local.map(({ tip }) => tip), `^${head}`].join("\n");
  const above = (await git.text(["rev-list", "--parents", "--stdin"], { input })).split("\n");
  for (const [child = "", parent] of above.map((line) => line.split(" "))) {
    if (parent !== head) continue;
    const changed = splitAtNul(await git.text(["diff-tree", "-r", "-z", "--name-only", head, child]));
    const args = [
      "diff",
      "--quiet",
      "--no-ext-diff",
      "--no-textconv",
      child,
      "--",
      ...changed.slice(0, 100).map(literalPath),
    ];
    if (changed.length === 0 || (await git.ask(args)) === undefined) continue;
    const containing = await git.text(["for-each-ref", "--format=%(objectname)", "--contains", child, "refs/heads"]);
    const edited = local.filter(({ tip }) => tip === child);
    return edited.length > 0 ? edited : local.filter(({ tip }) => containing.includes(tip));
  }
  const trunk = all.filter((ref) => !bookmarks.includes(ref)).map(({ tip }) => `^${tip}`);
  const below = await git.text(["rev-list", "--first-parent", `--max-count=${COMMITS_SEARCHED}`, head, ...trunk, "--"]);
  const nearest = below.split("\n").find((commit) => bookmarks.some(({ tip }) => tip === commit));
  return bookmarks.filter(({ tip }) => tip === nearest);
}
