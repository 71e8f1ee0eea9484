import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";
import { asLines, type Git, gitFailure } from "./git.ts";
import { fetchedBlobs, LIST_PRESENT } from "./objects.ts";
import { isTrue, readSettingsNow, type Settings } from "./settings.ts";

export function isShallow({ commonDir }: Checkout): boolean {
  return existsSync(join(commonDir, "shallow"));
}

export function promisorsIn(settings: Settings): string[] {
  const names = [...settings].flatMap(([key, value]) =>
    key === "extensions.partialclone" ? value : (isTrue(value) && /^remote\.(.+)\.promisor$/s.exec(key)?.[1]) || [],
  );
  return [...new Set(names)];
}

interface Shortfall {
  missing: Set<string>;
  /** Why they could not be fetched. */
  error?: Error;
}

/** Fetches those of some blobs that a partial clone lacks, in one request. Left to itself, git makes one for each. */
export async function fetchBlobs(git: Git, promisors: readonly string[], ids: readonly string[]): Promise<Shortfall> {
  if (promisors.length === 0) return { missing: new Set() };
  const lacking = async (wanted: readonly string[]): Promise<string[]> => {
    const present = await fetchedBlobs(git, wanted);
    return wanted.filter((id) => !present.has(id));
  };
  let missing = await lacking([...new Set(ids)]);
  let error: Error | undefined;
  for (const remote of promisors) {
    if (missing.length === 0) break;
    const args = fetchBlobsCommand(remote);
    const result = await git.run(args, { input: asLines(missing), mayLeaveDaemon: true });
    missing = await lacking(missing);
    if (missing.length > 0) error = gitFailure(args, result);
  }
  return { missing: new Set(missing), ...(missing.length > 0 && { error }) };
}

/** Like `fetchBlobs`, but blocking. `listIds` is called only in a partial clone. Says whether all the blobs are here. */
export function fetchBlobsNow(git: Git, listIds: () => string[]): boolean {
  const promisors = promisorsIn(readSettingsNow(git));
  const lacking = (wanted: string[]): string[] => {
    const listing = wanted.length > 0 ? git.bytesNow(LIST_PRESENT, { input: asLines(wanted) }).toString() : "";
    const present = new Set(listing.match(/^\w+/gm));
    return wanted.filter((id) => !present.has(id));
  };
  let missing = promisors.length > 0 ? lacking(listIds()) : [];
  for (const remote of promisors) {
    if (missing.length === 0) break;
    try {
      git.bytesNow(fetchBlobsCommand(remote), { input: asLines(missing) });
      return true;
    } catch {
      missing = lacking(missing);
    }
  }
  return missing.length === 0;
}

/** Reads the ids of the blobs from standard input. */
function fetchBlobsCommand(remote: string): string[] {
  const flags = ["--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none"];
  return ["-c", "fetch.negotiationAlgorithm=noop", "fetch", ...flags, "--stdin", "--", remote];
}
