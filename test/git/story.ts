import { expect } from "vitest";
import { createRepo } from "../support/sandbox.ts";

export const GUIDE = { "guide.md": "# Guide\n\nThe quick brown fox jumps.\n" };
export const LOG = ".comments/logs/guide.md.jsonl";

/** Comments on the guide. */
export async function comment(repo, body) {
  return (await repo.open()).add({ document: "guide.md", body });
}

/** Comments on the guide and commits that; gives the commit's id. */
export async function commitComment(repo, body) {
  await comment(repo, body);
  return repo.commit(body);
}

/** A repository whose one comment, "base", is committed on `main` and on `topic`. */
export async function startBranches() {
  const repo = createRepo(GUIDE);
  await commitComment(repo, "base");
  repo.git("branch", "topic");
  return repo;
}

/** The text of every comment and reply, sorted. */
export async function bodies(repo) {
  const comments = await (await repo.open()).list({ status: "all", parent: "all" });
  return comments.map(({ body }) => body).sort();
}

/** Git has nothing left to resolve or commit, and exactly these comments are there. */
export async function expectSettled(repo, expected) {
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await bodies(repo)).toEqual(expected.toSorted());
}

export const LAYOUTS = ["single", "parts"];

/** The logs and parts in the work tree. */
export function logFiles(repo) {
  const files = repo.git("ls-files", "--cached", "--others", "*.jsonl").split("\n");
  return files.filter((file) => file !== "" && repo.exists(file));
}

/** A bare copy that merges as a forge does: with no driver and no attributes. `merge` gives whether that was clean. */
export function forgeOf(repo) {
  const forge = repo.clone("forge.git", "--bare");
  // Newer versions of git read HEAD's attributes in a bare repository.
  forge.write("info/attributes", "* merge=text\n");
  const merge = (branch, { squash = false } = {}) => {
    const { code, stdout } = forge.run("git", ["merge-tree", "--write-tree", "main", branch]);
    if (code !== 0) return false;
    const parents = ["-p", "main", ...(squash ? [] : ["-p", branch])];
    forge.git("update-ref", "refs/heads/main", forge.git("commit-tree", stdout.trim(), ...parents, "-m", branch));
    return true;
  };
  return { forge, merge };
}
