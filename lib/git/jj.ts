import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { BranchRef } from "./branches.ts";
import type { Checkout } from "./discover.ts";

const COMMITS_SEARCHED = 200;

/**
 * The bookmarks that the work tree of a colocated jj repository is on, and its commit. HEAD does not tell: jj keeps it
 * at the parent of the commit that is being edited, and does not move a bookmark when commits are added. jj itself is
 * never run, because a clone could contain a `.jj` with hostile settings.
 */
export async function findBookmarks<Ref extends BranchRef>(
  { root, git }: Checkout,
  head: string,
  bookmarks: readonly Ref[],
  all: readonly Ref[],
): Promise<{ found: Ref[]; commit: string }> {
  const statePath = join(root, ".jj", "working_copy", "tree_state");
  if (bookmarks.length === 0 || !existsSync(statePath) || !lstatSync(statePath).isFile())
    return { found: [], commit: head };
  const local = bookmarks.filter(({ remote }) => remote === undefined);
  const input = [...local.map(({ tip }) => tip), `^${head}`].join("\n");
  const above = await git.text(["rev-list", "--format=%H %T %P", "--stdin"], { input });
  // The state file holds the tree id of the commit being edited. If its format changes, nothing matches and HEAD
  // decides.
  const state = readFileSync(statePath);
  for (const [child = "", tree = "", parent] of above.split("\n").map((line) => line.split(" "))) {
    if (parent !== head || !state.includes(Buffer.from(tree, "hex"))) continue;
    const edited = local.filter(({ tip }) => tip === child);
    if (edited.length > 0) return { found: edited, commit: child };
    const containing = await git.text(["for-each-ref", "--format=%(objectname)", "--contains", child, "refs/heads"]);
    return { found: local.filter(({ tip }) => containing.includes(tip)), commit: child };
  }
  const trunk = all.filter((ref) => !bookmarks.includes(ref)).map(({ tip }) => `^${tip}`);
  const below = await git.text(["rev-list", "--first-parent", `--max-count=${COMMITS_SEARCHED}`, head, ...trunk, "--"]);
  const nearest = below.split("\n").find((commit) => bookmarks.some(({ tip }) => tip === commit));
  return { found: bookmarks.filter(({ tip }) => tip === nearest), commit: head };
}
