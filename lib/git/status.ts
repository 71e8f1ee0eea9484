import { exceptFolder, type Git, literalPath, splitAtNul } from "./git.ts";

export interface UncommittedFile {
  path: string;
  isUntracked: boolean;
}

async function readStatus(git: Git, flags: readonly string[]): Promise<UncommittedFile[]> {
  const entries = splitAtNul(await git.text(["status", "--porcelain", "-z", "--no-renames", ...flags]));
  return entries.map((entry) => ({ path: entry.slice("XY ".length), isUntracked: entry.startsWith("??") }));
}

/** The files under a folder that differ from HEAD, staged or not. Ignored ones are left out. */
export function uncommittedFiles(git: Git, folder: string): Promise<UncommittedFile[]> {
  return readStatus(git, ["--untracked-files=all", "--", literalPath(folder)]);
}

/** The paths that differ from HEAD in the index or the work tree, with untracked files that git does not ignore. */
export async function listUncommitted(git: Git): Promise<string[]> {
  return (await readStatus(git, ["--untracked-files=all", "--ignore-submodules"])).map(({ path }) => path);
}

/** The tracked files, outside the top-level folder `except`, that differ from HEAD in the index or the work tree. */
export async function listUncommittedEdits(git: Git, except: string): Promise<string[]> {
  const flags = ["--untracked-files=no", "--ignore-submodules=dirty", "--", exceptFolder(except)];
  return (await readStatus(git, flags)).map(({ path }) => path);
}
