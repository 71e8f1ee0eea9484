import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Git, splitAtNul } from "./git.ts";

/** Git LFS stores a file whole and unchanged, only elsewhere. */
export const LFS_FILTER = "lfs";

/** The name of the filter that stands between git and each of these files, for those that have one. */
export async function filtersOf(git: Git, paths: readonly string[]): Promise<Map<string, string>> {
  if (paths.length === 0) return new Map();
  const input = paths.map((path) => `${path}\0`).join("");
  const words = splitAtNul(await git.text(["check-attr", "-z", "--stdin", "filter"], { input }));
  const filters = new Map<string, string>();
  for (let index = 0; index < words.length; index += 3) {
    const [path = "", , name = ""] = words.slice(index, index + 3);
    if (!["unspecified", "unset", "set", LFS_FILTER].includes(name)) filters.set(path, name);
  }
  return filters;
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
