import { type Git, gitFailure } from "./git.ts";
import { fetchedBlobs } from "./objects.ts";

/** The remotes that owe a partial clone its missing objects. None, in a full clone. */
export async function promisorsOf(git: Git): Promise<string[]> {
  const found = await git.ask(["config", "--get-regexp", "^(remote\\..*\\.promisor|extensions\\.partialclone)$"]);
  const names = (found ?? "").matchAll(/^(?:remote\.(.+)\.promisor true|extensions\.partialclone (.+))$/gm);
  return [...new Set(Array.from(names, ([, remote, older]) => remote ?? older ?? ""))];
}

export interface Shortfall {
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
    const result = await git.run(args, { input: `${missing.join("\n")}\n`, mayLeaveDaemon: true });
    missing = await lacking(missing);
    if (missing.length > 0) error = gitFailure(args, result);
  }
  return { missing: new Set(missing), ...(missing.length > 0 && { error }) };
}

/** Reads the ids of the blobs from standard input. */
export function fetchBlobsCommand(remote: string): string[] {
  const flags = ["--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none"];
  return ["-c", "fetch.negotiationAlgorithm=noop", "fetch", ...flags, "--stdin", "--", remote];
}
