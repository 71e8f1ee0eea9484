// Reads the side branch. Listing the logs is synchronous and needs it, so everything here is synchronous too.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { systemCode } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";
import { asLines, type Git } from "./git.ts";
import { lostBlob, parseBlobs, parseTree, type TreeFile } from "./objects.ts";
import { fetchBlobsNow } from "./partial-clone.ts";

export const SIDE_BRANCH = "margin-comments";
/** The side branch as this clone last synced it. No fetch moves or prunes it. */
export const SYNCED_REF = "refs/margin/side";

export function trackingRef(remote: string): string {
  return `refs/remotes/${remote}/${SIDE_BRANCH}`;
}

/** Whether a path in the common git directory can hold a ref of the side branch. */
export function holdsSideRef(path: string): boolean {
  return /^(?:packed-refs|reftable(?:\/tables\.list)?|refs(?:\/margin(?:\/side)?|\/remotes(?:\/[^/]+(?:\/margin-comments)?)?)?)$/.test(
    path,
  );
}

export interface SideTips {
  synced: string | undefined;
  /** By remote. */
  fetched: Map<string, string>;
}

/** Every command calls this, in any layout, so it starts no process unless the refs are in a reftable. */
export function readSideTips({ git, commonDir }: Checkout): SideTips {
  const listing = existsSync(join(commonDir, "reftable"))
    ? git.bytesNow(["for-each-ref", "--format=%(objectname) %(refname)", SYNCED_REF, trackingRef("*")]).toString()
    : listFromFiles(commonDir);
  const tips: SideTips = { synced: undefined, fetched: new Map() };
  for (const line of listing.split("\n")) {
    const [, tip, remote] = /^([0-9a-f]+) refs\/(?:margin\/side|remotes\/([^/]+)\/margin-comments)$/.exec(line) ?? [];
    if (tip && remote) tips.fetched.set(remote, tip);
    else if (tip) tips.synced = tip;
  }
  return tips;
}

/** Loose refs are read first, so that a concurrent `pack-refs` cannot hide one. They are listed last, to override. */
function listFromFiles(commonDir: string): string {
  const remotes = join(commonDir, "refs", "remotes");
  const refs = [SYNCED_REF, ...(existsSync(remotes) ? readdirSync(remotes) : []).map(trackingRef)];
  const loose = refs.map((ref) => `${readIfFile(join(commonDir, ref)).toString().trim()} ${ref}`);
  // This file can hold a hundred thousand refs, so it is searched without being decoded.
  const packed = readIfFile(join(commonDir, "packed-refs"));
  const lines: string[] = [];
  for (let at = packed.indexOf("/margin"); at >= 0; at = packed.indexOf("/margin", at + 1))
    lines.push(packed.toString("utf8", packed.lastIndexOf("\n", at) + 1, packed.indexOf("\n", at)));
  return [...lines, ...loose].join("\n");
}

function readIfFile(path: string): Buffer {
  try {
    return existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  } catch (error) {
    if (["ENOENT", "EISDIR"].includes(systemCode(error) ?? "")) return Buffer.alloc(0);
    throw error;
  }
}

/** The tips that a fetch has replaced by force since the remote's branch was at `since`, as far as its reflog tells. */
export function replacedTips({ commonDir }: Checkout, remote: string, since: string | undefined): string[] {
  const moves = readIfFile(join(commonDir, "logs", trackingRef(remote)))
    .toString()
    .split("\n");
  return moves
    .slice(moves.findIndex((move) => since !== undefined && move.split(" ")[1] === since) + 1)
    .flatMap((move) => /^([0-9a-f]+) .*\t.*forced-update$/.exec(move)?.[1] ?? []);
}

/** Where a remote's branch was before a fetch first moved it, if the clone still has that commit. */
export function firstTip({ git, commonDir }: Checkout, remote: string): string | undefined {
  const tip = /^(?!0+ )[0-9a-f]+/m.exec(readIfFile(join(commonDir, "logs", trackingRef(remote))).toString())?.[0];
  return tip && git.bytesNow(["rev-list", "--no-walk", "--ignore-missing", tip]).length > 0 ? tip : undefined;
}

export interface SideFile {
  path: string;
  blob: string;
  size: number;
}

/** The regular files under a folder. A partial clone first fetches them all in one request; undefined if it cannot. */
export function listSideFiles(git: Git, tip: string, folder: string): SideFile[] | undefined {
  const list = (...flags: string[]): TreeFile[] =>
    parseTree(git.bytesNow(["ls-tree", "-r", "-z", ...flags, "--full-tree", tip, "--", folder]).toString());
  if (!fetchBlobsNow(git, () => list().map(({ blob }) => blob))) return undefined;
  return list("--long").map(({ path, blob, size = 0 }) => ({ path, blob, size }));
}

export function readSideFiles(git: Git, files: readonly SideFile[]): Buffer[] {
  if (files.length === 0) return [];
  const ids = files.map(({ blob }) => blob);
  const blobs = parseBlobs(git.bytesNow(["cat-file", "--batch"], { input: asLines(ids) }), ids);
  return files.map(({ path, blob }) => {
    const bytes = blobs.get(blob);
    if (!bytes) throw lostBlob(`${SIDE_BRANCH}:${path}`);
    return bytes;
  });
}
