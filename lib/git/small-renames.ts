// Git compares files line by line, so it misses the rename of a tiny file that is edited in the same commit.
import { posix } from "node:path";
import type { Git } from "./git.ts";
import { readBlobs, sizesOfBlobs } from "./objects.ts";

export interface FileVersion {
  path: string;
  blob: string;
}

/** The files of one commit that git could not pair up. */
export interface Unpaired {
  deleted: FileVersion[];
  added: FileVersion[];
}

/** A longer file has enough lines for git to judge. */
const MAX_BYTES = 512;
/** Among more files than this, a few shared words prove nothing. */
const MAX_FILES = 20;
/** The shared words must be this much of the old file, and this much of the new one. */
const KEPT_OF_OLD = 0.7;
const PART_OF_NEW = 0.25;
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+/gu;

/** The new path of each small deleted file. It must match exactly one added file, and be that file's only match. */
export async function findSmallRenames(git: Git, commits: readonly Unpaired[]): Promise<Map<FileVersion, string>> {
  const possible = commits.filter(({ deleted, added }) =>
    [deleted, added].every(({ length }) => length > 0 && length <= MAX_FILES),
  );
  const words = await readWords(
    git,
    possible.flatMap(({ deleted, added }) => [...deleted, ...added].map(({ blob }) => blob)),
  );
  const isHeir = (old: FileVersion, file: FileVersion): boolean =>
    isSameKind(old.path, file.path) && keepsWords(words.get(old.blob) ?? [], words.get(file.blob) ?? []);
  const renames = new Map<FileVersion, string>();
  for (const { deleted, added } of possible) {
    for (const old of deleted) {
      const [heir, rival] = added.filter((file) => isHeir(old, file));
      if (heir && !rival && !deleted.some((other) => other !== old && isHeir(other, heir))) renames.set(old, heir.path);
    }
  }
  return renames;
}

/** A rename seldom changes both the name and the extension. */
export function isSameKind(one: string, other: string): boolean {
  return posix.extname(one) === posix.extname(other) || posix.parse(one).name === posix.parse(other).name;
}

async function readWords(git: Git, blobs: readonly string[]): Promise<Map<string, string[]>> {
  const small = [...(await sizesOfBlobs(git, blobs))].flatMap(([blob, size]) => (size <= MAX_BYTES ? [blob] : []));
  const contents = await readBlobs(git, small);
  return new Map(small.map((blob, index) => [blob, contents[index]?.toString().match(WORD) ?? []]));
}

function keepsWords(before: readonly string[], after: readonly string[]): boolean {
  const unmatched = [...after];
  for (const word of before) if (unmatched.includes(word)) unmatched.splice(unmatched.indexOf(word), 1);
  const shared = after.length - unmatched.length;
  return shared > 0 && shared >= KEPT_OF_OLD * before.length && shared >= PART_OF_NEW * after.length;
}
