import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";
import { literalPath, splitAtNul } from "./git.ts";

/** A line of what Git LFS stores in place of a file. A merge can leave those of several pointers in one file. */
const POINTER_LINE = /^(?:version https:\/\/git-lfs\.github\.com\/spec\/v1|oid sha256:([0-9a-f]{64})|size (\d+))$/;

export function isPointerLine(line: string): boolean {
  return POINTER_LINE.test(line);
}

export function usesLfs({ commonDir }: Checkout): boolean {
  return existsSync(join(commonDir, "lfs"));
}

/** The work tree's files under a folder that hold a pointer. */
export async function filesWithPointers({ git }: Checkout, folder: string): Promise<string[]> {
  const flags = ["--untracked", "--no-recurse-submodules", "-l", "--text", "--no-color", "-z", "--basic-regexp"];
  return splitAtNul((await git.ask(["grep", ...flags, "^oid sha256:", "--", literalPath(folder)])) ?? "");
}

/** What the pointers among some lines stand for. Undefined if any of that can be neither found nor downloaded. */
export async function readPointedTo(checkout: Checkout, lines: readonly string[]): Promise<Buffer[] | undefined> {
  const contents: Buffer[] = [];
  for (const [index, line] of lines.entries()) {
    const id = POINTER_LINE.exec(line)?.[1];
    if (id === undefined) continue;
    // A merge keeps a size that two pointers share only once.
    const sizes = [...lines.slice(index), ...lines].map((one) => POINTER_LINE.exec(one)?.[2]);
    const bytes = await readObject(checkout, id, sizes.find(Boolean));
    if (!bytes) return undefined;
    contents.push(bytes);
  }
  return contents;
}

async function readObject({ git, commonDir }: Checkout, id: string, size?: string): Promise<Buffer | undefined> {
  // Given a wrong size, Git LFS would delete its copy.
  const stored = join(commonDir, "lfs", "objects", id.slice(0, 2), id.slice(2, 4), id);
  if (existsSync(stored)) return readFileSync(stored);
  if (size === undefined) return undefined;
  const input = `version https://git-lfs.github.com/spec/v1\noid sha256:${id}\nsize ${size}\n`;
  const env = { GIT_LFS_SKIP_SMUDGE: undefined };
  const { exitCode, stdout } = await git.run(["lfs", "smudge"], { input, env, mayLeaveDaemon: true });
  return exitCode === 0 && stdout.length === Number(size) && !stdout.includes(id) ? stdout : undefined;
}
