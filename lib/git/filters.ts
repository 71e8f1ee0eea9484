import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Git, splitAtNul } from "./git.ts";
import type { Settings } from "./settings.ts";

/** Git LFS stores a file whole and unchanged, only elsewhere. */
export const LFS_FILTER = "lfs";

/** Whether text begins as the pointer that git holds in place of a file in LFS. */
export function isLfsPointer(text: string): boolean {
  return /^version \S+git-lfs\S+\n(?:ext-.*\n)*oid sha256:/.test(text);
}

/** Spares starting git in the many repositories that use no filter. */
export function hasFilters(settings: Settings): boolean {
  return [...settings.keys()].some((key) => key.startsWith("filter.") && !key.startsWith(`filter.${LFS_FILTER}.`));
}

/** Those of some files that pass through a filter on their way into git. */
export async function filesWithFilter(git: Git, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const input = paths.map((path) => `${path}\0`).join("");
  // Each answer is the path, the attribute and its value.
  const words = splitAtNul(await git.text(["check-attr", "-z", "--stdin", "filter"], { input }));
  return paths.filter((_, index) => !["unspecified", "unset", "set", LFS_FILTER].includes(words[index * 3 + 2] ?? ""));
}

/** What git would store for a file of these contents, which must not be empty. The repository gains no object. */
export async function asStored(git: Git, path: string, contents: string): Promise<Buffer> {
  const env = { GIT_OBJECT_DIRECTORY: mkdtempSync(join(tmpdir(), "margin-")) };
  try {
    const args = ["-c", "core.safecrlf=false", "hash-object", "-w", "--stdin", `--path=${path}`];
    return await git.bytes(["cat-file", "blob", await git.text(args, { input: contents, env })], { env });
  } finally {
    rmSync(env.GIT_OBJECT_DIRECTORY, { recursive: true, force: true });
  }
}

/** A commit's file as a checkout would write it. */
export function asCheckedOut(git: Git, commit: string, path: string): Promise<Buffer> {
  return git.bytes(["cat-file", "--filters", `${commit}:${path}`]);
}
