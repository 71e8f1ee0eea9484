import { createHash } from "node:crypto";
import { invalidInput, MarginError } from "../model/errors.ts";
import { asLines, type Git, literalPath, splitAtNul } from "./git.ts";
import { findNarrowRemotes, hintAtNarrowClone } from "./refspecs.ts";

export interface TreeFile {
  path: string;
  blob: string;
  /** Set only with the option `sizes`. */
  size?: number;
  /** Set only with the option `submodules`. `blob` is then the submodule's commit. */
  isSubmodule?: true;
}

/** The id that a SHA-1 repository gives a file of these contents. */
export function blobIdOf(contents: string | Uint8Array): string {
  return createHash("sha1")
    .update(`blob ${Buffer.byteLength(contents)}\0`)
    .update(contents)
    .digest("hex");
}

/** The commit that a revision names, if any. It is safe for untrusted text, which git never takes for an option. */
export function findCommit(git: Git, revision: string): Promise<string | undefined> {
  if (!/^[^-^\0][^\0]*$/.test(revision)) return Promise.resolve(undefined);
  // Git dies where a reflog is too short, or a branch has no upstream.
  const no = revision.includes("@{") ? [1, 128] : [1];
  return git.ask(["rev-parse", "--verify", "--quiet", `${revision}^{commit}`], { no });
}

export async function resolveCommit(git: Git, revision: string): Promise<string> {
  const commit = await findCommit(git, revision);
  if (commit) return commit;
  throw invalidInput(`unknown revision '${revision}'`, await hintAtRevision(git, revision));
}

async function hintAtRevision(git: Git, revision: string): Promise<string> {
  const fetched = await git.lines(["for-each-ref", "--format=%(refname:lstrip=2)", "refs/remotes"]);
  const namesake = fetched.find((name) => name.slice(name.indexOf("/") + 1) === revision);
  if (namesake) return `Did you mean ${namesake}?`;
  const [, remote, branch] = /^(\w[\w.-]*)\/([\w./-]+)$/.exec(revision) ?? [];
  if (remote && (await findNarrowRemotes(git)).narrow.includes(remote))
    return `This clone fetches only some branches. Run \`git fetch ${remote} +${branch}:refs/remotes/${revision}\`.`;
  const usual = "Name a branch, tag or commit. For a remote's branch, run `git fetch` and write it as origin/NAME.";
  return (await hintAtNarrowClone(git)) ?? usual;
}

/** The regular files of a commit, without symlinks. With `sizes`, a partial clone fetches each file separately. */
export async function listTree(
  git: Git,
  commit: string,
  { folder, sizes = false, submodules = false }: { folder?: string; sizes?: boolean; submodules?: boolean } = {},
): Promise<TreeFile[]> {
  const args = ["ls-tree", "-r", "-z", ...(sizes ? ["--long"] : []), "--full-tree", commit];
  return parseTree(await git.text(folder ? [...args, "--", literalPath(folder)] : args), submodules);
}

/** Parses the output of `ls-tree -z`. A blob that the clone has lost has the size `BAD`, and is listed without one. */
export function parseTree(listing: string, submodules = false): TreeFile[] {
  return splitAtNul(listing).flatMap((entry): TreeFile[] => {
    const [, blob, size, path] = /^100\d+ blob (\w+)(?: +(?:(\d+)|BAD))?\t(.*)$/s.exec(entry) ?? [];
    if (blob && path) return [{ path, blob, ...(size && { size: Number(size) }) }];
    const [, pinned, folder] = (submodules && /^160000 commit (\w+)[ -]*\t(.*)$/s.exec(entry)) || [];
    return pinned && folder ? [{ path: folder, blob: pinned, isSubmodule: true }] : [];
  });
}

/** For a file whose blob is gone from a damaged clone. */
export function lostBlob(path: string): MarginError {
  return new MarginError("failure", `${path} is missing from this clone`, { hint: "Run `git fsck`." });
}

/** The regular files in the index. */
export async function listIndex(git: Git): Promise<TreeFile[]> {
  return splitAtNul(await git.text(["ls-files", "-z", "--stage"])).flatMap((entry) => {
    const [, blob, path] = /^100\d+ (\w+) [02]\t(.*)$/s.exec(entry) ?? [];
    return blob && path ? [{ path, blob }] : [];
  });
}

/** The files that are neither tracked nor ignored. */
export async function listUntracked(git: Git): Promise<string[]> {
  return splitAtNul(await git.text(["ls-files", "-z", "--others", "--exclude-standard"]));
}

/** Prints those of the ids on standard input that the clone has, and fetches nothing. */
export const LIST_PRESENT = [
  "rev-list",
  "--objects",
  "--no-walk",
  "--ignore-missing",
  "--missing=allow-any",
  "--stdin",
];

/** Those of some blobs, named by id, that a partial clone has fetched. */
export async function fetchedBlobs(git: Git, ids: readonly string[]): Promise<Set<string>> {
  return new Set(ids.length > 0 ? (await git.text(LIST_PRESENT, { input: asLines(ids) })).match(/^\w+/gm) : []);
}

/** The sizes of those blobs, named by id or as `COMMIT:path`, that the clone has at hand. */
export async function sizesOfBlobs(git: Git, names: readonly string[]): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  let waiting = askable(names);
  while (waiting.length > 0) {
    const { output } = await git.offline(["cat-file", "--batch-check"], asLines(waiting));
    const answers = output.toString().split("\n").slice(0, -1);
    for (const [index, answer] of answers.entries()) {
      const [, size] = /^[0-9a-f]+ blob (\d+)$/.exec(answer) ?? [];
      if (size !== undefined) sizes.set(waiting[index] ?? "", Number(size));
    }
    // Some versions of git exit at an object that a partial clone was promised and has not fetched.
    waiting = waiting.slice(answers.length + 1);
  }
  return sizes;
}

/** Leaves out the names that `cat-file --batch` would misread or die on. */
function askable(names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => name !== "" && !/[\n\r\0]|^\w+:\.\.?\//.test(name));
}

/** Reads blobs, named by id or as `COMMIT:path`, with one process. What the clone lacks is undefined. */
export async function readBlobs(git: Git, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  const asked = askable(names);
  if (asked.length === 0) return names.map(() => undefined);
  const blobs = parseBlobs(await git.bytes(["cat-file", "--batch"], { input: asLines(asked) }), asked);
  return names.map((name) => blobs.get(name));
}

/** Parses the output of `cat-file --batch`. */
export function parseBlobs(output: Buffer, asked: readonly string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  let offset = 0;
  for (const name of asked) {
    const headerEnd = output.indexOf("\n", offset);
    const [, type, size] = /^[0-9a-f]+ (\w+) (\d+)$/.exec(output.toString("utf8", offset, headerEnd)) ?? [];
    offset = headerEnd + 1;
    if (size === undefined) continue;
    if (type === "blob") blobs.set(name, output.subarray(offset, offset + Number(size)));
    offset += Number(size) + 1;
  }
  return blobs;
}

/** The id of a blob of these bytes in this repository's hash. */
export function hashBlob(git: Git, bytes: Buffer, { store = false } = {}): Promise<string> {
  const args = ["hash-object", ...(store ? ["-w"] : []), "--no-filters"];
  return bytes.length > 0 ? git.text([...args, "--stdin"], { input: bytes }) : git.text([...args, "/dev/null"]);
}
