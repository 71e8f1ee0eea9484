// Fetches the side branch and makes its commits, with no checkout and no index.
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { MarginError } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";
import type { Git } from "./git.ts";
import { blobOf, parseRawDiff } from "./raw-diff.ts";
import { fetchFailure } from "./remote.ts";
import { isTrue, type Settings } from "./settings.ts";
import { readSideTips, SIDE_BRANCH, SYNCED_REF, trackingRef } from "./side-branch.ts";

/** Holds a new commit until it has been pushed. */
export const OUTGOING_REF = "refs/margin/outgoing";
const STALE_LOCK_MS = 3000;
const MAX_FETCHES = 5;
const PATIENCE_MS = 15_000;

/** Fetches a remote's side branch, whatever the clone's refspecs say, and gives its tip. Undefined if it has none. */
export async function fetchSideBranch(checkout: Checkout, remote: string): Promise<string | undefined> {
  const flags = ["--no-tags", "--no-prune", "--no-write-fetch-head", "--no-auto-gc", "--recurse-submodules=no"];
  const args = ["fetch", ...flags, "--", remote, `+refs/heads/${SIDE_BRANCH}:${trackingRef(remote)}`];
  for (let attempt = 1; ; attempt++) {
    const result = await checkout.git.run(args, { mayLeaveDaemon: true, env: { LANGUAGE: "en" } });
    if (result.exitCode === 0) return readSideTips(checkout).fetched.get(remote);
    if (result.stderr.includes("couldn't find remote ref")) return undefined;
    // Another fetch in this clone, such as an editor's, was moving the same ref.
    if (attempt < MAX_FETCHES && result.stderr.includes("cannot lock ref")) continue;
    throw fetchFailure(`${remote}/${SIDE_BRANCH}`, result);
  }
}

export interface SideCommit {
  /** The commit whose files it starts from. */
  from: string | undefined;
  /** Gives the commit no parent. */
  isRoot?: boolean;
  /** Keeps none of the files of `from`. */
  isEmptied?: boolean;
  files: ReadonlyMap<string, Buffer>;
  message: string;
}

/** Makes a commit in `OUTGOING_REF`. fast-import reads only the trees that lead to the changed files. */
export async function commitSideFiles(git: Git, settings: Settings, commit: SideCommit): Promise<string> {
  const { from, isRoot, isEmptied, files, message } = commit;
  const data = (bytes: Buffer): Buffer[] => [Buffer.from(`data ${bytes.length}\n`), bytes, Buffer.from("\n")];
  const quoted = (path: string): string => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const identity = git
    .bytesNow(["var", "GIT_COMMITTER_IDENT"], { no: [128] })
    .toString()
    .trim();
  const committer = identity || `margin <margin> ${Math.floor(Date.now() / 1000)} +0000`;
  const input = Buffer.concat([
    Buffer.from(`commit ${OUTGOING_REF}\nmark :1\ncommitter ${committer}\n`),
    ...data(Buffer.from(`${message}\n`)),
    Buffer.from(`${from === undefined ? "" : `from ${from}\n`}${isEmptied ? "deleteall\n" : ""}`),
    ...[...files].flatMap(([path, bytes]) => [Buffer.from(`M 100644 inline ${quoted(path)}\n`), ...data(bytes)]),
    Buffer.from("\nget-mark :1\ndone\n"),
  ]);
  // With core.ignoreCase it would take two logs whose names differ in case for one.
  const made = await git.text(["-c", "core.ignoreCase=false", "fast-import", "--quiet", "--force", "--done"], {
    input,
  });
  if (!/^[0-9a-f]+$/.test(made)) throw new MarginError("failure", `git fast-import gave no commit: ${made}`);
  const isSigned = isTrue(settings.get("commit.gpgsign"));
  if (!isSigned && !isRoot) return made;
  const flags = [...(isSigned ? ["-S"] : []), ...(from === undefined || isRoot ? [] : ["-p", from])];
  return git.text(["commit-tree", ...flags, `${made}^{tree}`], { input: `${message}\n`, mayLeaveDaemon: true });
}

/** `before` and `after` are blobs, or undefined where there is no regular file. */
export interface ChangedFile {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** The files under a folder that differ between two commits. A missing commit has no files. */
export async function changedFiles(
  git: Git,
  from: string | undefined,
  to: string | undefined,
  folder: string,
): Promise<ChangedFile[]> {
  if (from === to) return [];
  const empty =
    from && to ? "" : git.bytesNow(["hash-object", "-t", "tree", "--stdin"], { input: "" }).toString().trim();
  const args = ["diff-tree", "-r", "-z", "--raw", "--no-renames", from ?? empty, to ?? empty, "--", folder];
  return (parseRawDiff(await git.text(args)).get("") ?? []).map(({ before, after }) => ({
    path: (before ?? after)?.path ?? "",
    before: blobOf(before),
    after: blobOf(after),
  }));
}

/** Undefined if the remote cannot be asked. Nobody is prompted, since this runs in hooks and CI. */
export function remoteHasSideBranch(git: Git, remote: string): boolean | undefined {
  try {
    const options = { env: { GIT_TERMINAL_PROMPT: "0" }, timeout: PATIENCE_MS };
    return git.bytesNow(["ls-remote", "--", remote, `refs/heads/${SIDE_BRANCH}`], options).length > 0;
  } catch {
    return undefined;
  }
}

/** A killed sync can leave a lock on one of margin's own refs, and nothing else would remove it. */
export function clearStaleRefLocks({ commonDir }: Checkout): void {
  for (const path of [OUTGOING_REF, SYNCED_REF].map((ref) => join(commonDir, `${ref}.lock`)))
    if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > STALE_LOCK_MS)
      rmSync(path, { force: true });
}
