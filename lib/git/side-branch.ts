// Reads the side branch. Every command needs it before it can tell which logs there are, so none of this is asynchronous.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { systemCode } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";
import { type Git, splitAtNul } from "./git.ts";
import { LIST_PRESENT } from "./objects.ts";
import { fetchBlobsCommand } from "./partial-clone.ts";

export const SIDE_BRANCH = "margin-comments";
/** The side branch as this clone last synced it. No fetch moves or prunes it. */
export const SYNCED_REF = "refs/margin/side";

export function trackingRef(remote: string): string {
  return `refs/remotes/${remote}/${SIDE_BRANCH}`;
}

/** Whether a file of the common git directory can tell where a copy of the side branch is. */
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

/** In the usual ref format this starts no process, since clones in the other layouts come here too. */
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

/** Loose refs are read first, since packing moves them, and listed last, since they win. */
function listFromFiles(commonDir: string): string {
  const remotes = join(commonDir, "refs", "remotes");
  const refs = [SYNCED_REF, ...(existsSync(remotes) ? readdirSync(remotes) : []).map(trackingRef)];
  const loose = refs.map((ref) => `${readIfFile(join(commonDir, ref)).toString().trim()} ${ref}`);
  // It can hold a hundred thousand refs, so it is searched without being decoded.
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
  const promisor = /^remote\.(.+)\.promisor true$/m.exec(
    git.bytesNow(["config", "--get-regexp", "^remote\\..*\\.promisor$"], { no: [1] }).toString(),
  )?.[1];
  if (promisor !== undefined) {
    const ids =
      git
        .bytesNow(["ls-tree", "-r", "--full-tree", tip, "--", folder])
        .toString()
        .match(/(?<=^\d+ blob )\w+/gm) ?? [];
    const present = new Set(
      git
        .bytesNow(LIST_PRESENT, { input: ids.join("\n") })
        .toString()
        .match(/^\w+/gm),
    );
    const input = ids.flatMap((id) => (present.has(id) ? [] : `${id}\n`)).join("");
    const args = fetchBlobsCommand(promisor);
    try {
      if (input) git.bytesNow(args, { input });
    } catch {
      return undefined;
    }
  }
  const listing = git.bytesNow(["ls-tree", "-r", "-z", "--long", "--full-tree", tip, "--", folder]).toString();
  return splitAtNul(listing).flatMap((entry) => {
    const [, blob, size, path] = /^100\d+ blob (\w+) +(\d+)\t(.*)$/s.exec(entry) ?? [];
    return blob && path ? [{ path, blob, size: Number(size) }] : [];
  });
}

/** Blobs by id, with the sizes that their listing gave. */
export function readSideFiles(git: Git, files: readonly Pick<SideFile, "blob" | "size">[]): Buffer[] {
  if (files.length === 0) return [];
  const input = files.map(({ blob }) => `${blob}\n`).join("");
  const output = git.bytesNow(["cat-file", "--batch"], { input });
  let end = -1;
  return files.map(({ blob, size }) => {
    const header = `${blob} blob ${size}\n`;
    const start = end + 1 + header.length;
    if (output.toString("latin1", end + 1, start) !== header) throw new Error(`git lacks ${blob} of ${SIDE_BRANCH}`);
    end = start + size;
    return output.subarray(start, end);
  });
}
