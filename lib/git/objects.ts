import { createHash } from "node:crypto";
import { invalidInput } from "../model/errors.ts";
import { type Git, splitAtNul } from "./git.ts";

export interface TreeFile {
  path: string;
  blob: string;
  size: number;
}

/** The id that a SHA-1 repository gives a file of these contents. */
export function blobIdOf(contents: string | Uint8Array): string {
  return createHash("sha1")
    .update(`blob ${Buffer.byteLength(contents)}\0`)
    .update(contents)
    .digest("hex");
}

/** The commit that a revision from outside names, if any. It can never be taken for an option. */
export function findCommit(git: Git, revision: string): Promise<string | undefined> {
  if (!/^[^-^\0][^\0]*$/.test(revision)) return Promise.resolve(undefined);
  return git.ask(["rev-parse", "--verify", "--quiet", `${revision}^{commit}`]);
}

export async function resolveCommit(git: Git, revision: string): Promise<string> {
  const commit = await findCommit(git, revision);
  if (commit) return commit;
  throw invalidInput(
    `unknown revision '${revision}'`,
    "Name a branch, tag or commit. For a remote's branch, run `git fetch` and write it as origin/NAME.",
  );
}

/** The regular files of a commit: no symlinks, no submodules. */
export async function listTree(git: Git, commit: string): Promise<TreeFile[]> {
  return splitAtNul(await git.text(["ls-tree", "-r", "-z", "--long", "--full-tree", commit])).flatMap((entry) => {
    const [, blob, size, path] = /^100\d+ blob (\w+) +(\d+)\t(.*)$/s.exec(entry) ?? [];
    return blob && path ? [{ path, blob, size: Number(size) }] : [];
  });
}

/** Reads blobs, named by id or as `COMMIT:path`, with one process. What the clone lacks is undefined. */
export async function readBlobs(git: Git, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  const askable = [...new Set(names)].filter((name) => name !== "" && !/[\n\r\0]/.test(name));
  if (askable.length === 0) return names.map(() => undefined);
  const output = await git.bytes(["cat-file", "--batch"], { input: `${askable.join("\n")}\n` });
  const blobs = new Map<string, Buffer>();
  let offset = 0;
  for (const name of askable) {
    const headerEnd = output.indexOf("\n", offset);
    const [, type, size] = /^[0-9a-f]+ (\w+) (\d+)$/.exec(output.toString("utf8", offset, headerEnd)) ?? [];
    offset = headerEnd + 1;
    if (size === undefined) continue;
    if (type === "blob") blobs.set(name, output.subarray(offset, offset + Number(size)));
    offset += Number(size) + 1;
  }
  return names.map((name) => blobs.get(name));
}
