// A sparse checkout leaves tracked files out of the work tree, and `git add` refuses whatever its patterns do not cover.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";
import { type Git, splitAtNul } from "./git.ts";
import type { TreeFile } from "./objects.ts";

export function patternsPath({ gitDir }: Checkout): string {
  return join(gitDir, "info", "sparse-checkout");
}

/** A quick guess that starts no process. The patterns stay after `git sparse-checkout disable`. */
export function mayBeSparse(checkout: Checkout): boolean {
  return existsSync(patternsPath(checkout));
}

/** Undefined unless the checkout is sparse. */
export async function readSparseMode(git: Git): Promise<"cone" | "patterns" | undefined> {
  const isOn = async (key: string): Promise<boolean> => (await git.ask(["config", "--type=bool", key])) === "true";
  const [isSparse, isCone] = await Promise.all([isOn("core.sparseCheckout"), isOn("core.sparseCheckoutCone")]);
  if (!isSparse) return undefined;
  return isCone ? "cone" : "patterns";
}

/** The regular files that are in the index but not checked out. It is synchronous, like listing a folder. */
export function listSkipped({ git, root, gitDir }: Checkout, folder = "."): TreeFile[] {
  const env = { GIT_DIR: gitDir, GIT_WORK_TREE: root };
  const stdout = git.bytesNow(["ls-files", "-t", "--stage", "-z", "--", folder], { env });
  return splitAtNul(stdout.toString()).flatMap((entry) => {
    const [, blob, path] = /^S 100\d+ (\w+) 0\t(.*)$/s.exec(entry) ?? [];
    return blob && path ? [{ path, blob }] : [];
  });
}

/** The patterns, changed to cover all of a top-level folder. Undefined if they do so already. */
export function withFolder(text: string, folder: string, isCone: boolean): string | undefined {
  const patterns = text.split(/\r?\n/).filter(Boolean);
  const isOwn = (line: string): boolean => line.replace(/^!/, "").startsWith(`/${folder}/`);
  // Outside cone mode, a pattern such as `!docs/` would reach into the folder.
  const own = [`/${folder}/`, ...(isCone ? [] : [`/${folder}/**`])];
  const decisive = isCone ? patterns.filter(isOwn) : patterns.slice(-own.length);
  if (decisive.join() === own.join()) return undefined;
  return [...patterns.filter((line) => !isOwn(line)), ...own, ""].join("\n");
}

export async function stopSkipping(git: Git, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  await git.text(["update-index", "--no-skip-worktree", "-z", "--stdin"], { input: `${paths.join("\0")}\0` });
  // The index has no size or time for these files yet, so a checkout would take them for changed.
  await git.run(["update-index", "-q", "--refresh"]);
}
