// What margin must leave alone in the side layout. It is read from the files, since starting git is most of a step's cost.
import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTextIfPresent } from "../../../lib/store/files.ts";
import type { Place } from "../place.ts";

/** The clone's work tree, index, HEAD, branches and their upstreams, and every ref of the remote but the side branch. */
export function codeState(clone: Place, remote: Place): string {
  const workTree = readdirSync(clone.dir).filter((name) => name !== ".git");
  return JSON.stringify([
    [...workTree, ".git/index", ".git/HEAD"].flatMap((name) => filesAt(clone.dir, name)),
    readFileSync(clone.path(".git/config"), "utf8").match(/^\[branch .*(?:\n\t.*)*/gm),
    refsIn(clone.path(".git")).filter((ref) => ref.includes("refs/heads/")),
    refsIn(remote.dir).filter((ref) => !ref.includes("refs/heads/margin-comments")),
  ]);
}

/** The name, mode and bytes of a file, or of each file in a folder. */
function filesAt(root: string, name: string): string[] {
  const path = join(root, name);
  const stats = lstatSync(path);
  if (!stats.isDirectory()) return [`${name} ${stats.mode} ${readFileSync(path, "latin1")}`];
  return readdirSync(path).flatMap((child) => filesAt(root, `${name}/${child}`));
}

function refsIn(gitDir: string): string[] {
  return [...filesAt(gitDir, "refs"), ...(readTextIfPresent(join(gitDir, "packed-refs"))?.split("\n") ?? [])];
}
