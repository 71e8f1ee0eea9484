import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";
import { literalPath, splitAtNul } from "./git.ts";

const VERSION_LINE = "version https://git-lfs.github.com/spec/v1";
const POINTER_LINE = /^(?:oid sha256:([0-9a-f]{64})|size (\d+))$/;

/** Whether text begins like the pointer that git holds in place of a file in LFS. */
export function isLfsPointer(text: string): boolean {
  return text.startsWith(VERSION_LINE) && /^.*\n(?:ext-.*\n)*oid sha256:/.test(text);
}

/** A merge can mix the lines of several pointers into a log, so a log is tested line by line. */
export function isPointerLine(line: string): boolean {
  return line === VERSION_LINE || POINTER_LINE.test(line);
}

export function usesLfs({ commonDir }: Checkout): boolean {
  return existsSync(join(commonDir, "lfs"));
}

/** The work tree's files under a folder that hold a pointer. */
export async function filesWithPointers({ git }: Checkout, folder: string): Promise<string[]> {
  const flags = ["--untracked", "--no-recurse-submodules", "-l", "--text", "--no-color", "-z", "--basic-regexp"];
  return splitAtNul((await git.ask(["grep", ...flags, "^oid sha256:", "--", literalPath(folder)])) ?? "");
}

/** The contents behind the pointers in `lines`. Undefined if one is neither stored here nor can be downloaded. */
export async function readPointedTo(checkout: Checkout, lines: readonly string[]): Promise<Buffer[] | undefined> {
  const contents: Buffer[] = [];
  for (const [index, line] of lines.entries()) {
    const id = POINTER_LINE.exec(line)?.[1];
    if (id === undefined) continue;
    // When two pointers have the same size, a merge keeps that line only once, so it may be further up.
    const sizes = [...lines.slice(index), ...lines].map((one) => POINTER_LINE.exec(one)?.[2]);
    const bytes = await readObject(checkout, id, sizes.find(Boolean));
    if (!bytes) return undefined;
    contents.push(bytes);
  }
  return contents;
}

async function readObject({ git, commonDir }: Checkout, id: string, size?: string): Promise<Buffer | undefined> {
  // The stored copy is read directly, because Git LFS would delete it if it were given a wrong size.
  const stored = join(commonDir, "lfs", "objects", id.slice(0, 2), id.slice(2, 4), id);
  if (existsSync(stored)) return readFileSync(stored);
  if (size === undefined) return undefined;
  const input = `${VERSION_LINE}\noid sha256:${id}\nsize ${size}\n`;
  const env = { GIT_LFS_SKIP_SMUDGE: undefined };
  const { exitCode, stdout } = await git.run(["lfs", "smudge"], { input, env, mayLeaveDaemon: true });
  return exitCode === 0 && stdout.length === Number(size) && !stdout.includes(id) ? stdout : undefined;
}
