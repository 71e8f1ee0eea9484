import { findCommit, readBlobs } from "../../../git/objects.ts";
import { listRemotes, onlyRemote } from "../../../git/remote.ts";
import type { Settings } from "../../../git/settings.ts";
import { readSideTips, replacedTips, SIDE_BRANCH } from "../../../git/side-branch.ts";
import { fetchSideBranch } from "../../../git/side-commits.ts";
import { invalidInput, type MarginError, toMarginError } from "../../../model/errors.ts";
import { CONFIG_FILE } from "../../../store/setup-files.ts";
import { HOME_REMOTES, marksSideBranch } from "../../read/side.ts";
import type { Workspace } from "../../workspace.ts";
import { eventsOf, type FiledLine, idOf } from "../line-sets.ts";
import { countWithAuthors } from "../remark-counts.ts";
import { toRemarks } from "../remarks.ts";
import { readMemory } from "../sync-memory.ts";
import { compareTips, without } from "./lines.ts";
import { idsIn, PURGED_FILE, readOwnPurges, scrubbed } from "./purged.ts";

/** The side branch of the remotes, compared with what this clone last synced. */
export interface RemoteState {
  /** The remote that takes pushes, and the tip of its side branch. */
  remote: string;
  tip: string | undefined;
  /** That remote, and those that are only fetched from. */
  remotes: string[];
  synced: string | undefined;
  /** `tip` was fetched just now. */
  isFresh: boolean;
  /** `tip` lacks the config file that marks a side branch. */
  isForeign: boolean;
  /** The remote had a side branch, and has none now. */
  isDeleted: boolean;
  /** What `tip` has gained, and what only the other remotes have. */
  gained: FiledLine[];
  elsewhere: FiledLine[];
  /** What a remote has had, and none has now. */
  dropped: FiledLine[];
  /** The purged ids: all that are known, those that `tip` lists (`there`), and those that `synced` lists (`here`). */
  purged: { all: Set<string>; there: Set<string>; here: Set<string> };
}

/** Whether `sideRemotes` has an answer. */
export function hasRemote(settings: Settings): boolean {
  return listRemotes(settings).length === 1 || settings.has("remote.origin.url") || settings.has("remote.pushdefault");
}

/** The remote that takes pushes comes first. */
export function sideRemotes(settings: Settings): [string, ...string[]] {
  const push = settings.get("remote.pushdefault") ?? onlyRemote(settings);
  return [push, ...HOME_REMOTES.filter((name) => name !== push && settings.has(`remote.${name}.url`))];
}

/** Without `fetch`, it goes by what was fetched last, and cannot tell that a branch was deleted. */
export async function readRemoteState(
  workspace: Workspace,
  settings: Settings,
  { fetch = true } = {},
): Promise<RemoteState> {
  const { git, warn } = workspace;
  const remotes = sideRemotes(settings);
  const [remote, ...others] = remotes;
  const { synced, fetched } = readSideTips(workspace);
  const tip = fetch ? await fetchSideBranch(workspace, remote) : fetched.get(remote);
  const otherTips: string[] = [];
  for (const other of others) {
    const found = !fetch
      ? fetched.get(other)
      : await fetchSideBranch(workspace, other).catch((error) => {
          warn({ level: "warning", message: toMarginError(error).message });
          return fetched.get(other);
        });
    if (found !== undefined) otherTips.push(found);
  }

  const replaced = [...(tip === undefined ? [fetched.get(remote)] : []), ...replacedTips(workspace, remote, synced)];
  const formers = new Set<string>();
  for (const former of new Set(replaced))
    if (former && former !== tip && (await findCommit(git, former))) formers.add(former);
  const commits = [...new Set([tip, synced, ...otherTips, ...formers])].filter((commit) => commit !== undefined);
  const blobs = await readBlobs(
    git,
    commits.flatMap((commit) => [`${commit}:${CONFIG_FILE}`, `${commit}:${PURGED_FILE}`]),
  );
  const isOurs = (commit: string | undefined): boolean => marksSideBranch(blobs[2 * commits.indexOf(commit ?? "")]);
  const purgedIn = (commit: string | undefined): string[] =>
    isOurs(commit) ? idsIn(blobs[2 * commits.indexOf(commit ?? "") + 1]) : [];
  const ours = (commit: string | undefined): string | undefined => (isOurs(commit) ? commit : undefined);
  const all = new Set([...readOwnPurges(workspace), ...commits.flatMap(purgedIn)]);
  const compare = async (from?: string, to?: string): ReturnType<typeof compareTips> => {
    const difference = await compareTips(workspace, ours(from), ours(to));
    const [gained, lost] = [scrubbed(difference.gained, all), scrubbed(difference.lost, all)];
    return { gained: without(gained, lost), lost: without(lost, gained) };
  };

  const { gained, lost } = await compare(synced, tip);
  const elsewhere: FiledLine[][] = [];
  for (const other of otherTips.filter(isOurs)) elsewhere.push((await compare(tip, other)).gained);
  const removed = [lost];
  for (const former of formers) if (former !== synced) removed.push((await compare(former, tip)).lost);
  const forgotten = new Set(readMemory(workspace).forgotten);
  return {
    remote,
    tip,
    remotes,
    synced,
    isFresh: fetch,
    isForeign: tip !== undefined && !isOurs(tip),
    isDeleted: fetch && tip === undefined && otherTips.length === 0 && (synced ?? fetched.get(remote)) !== undefined,
    gained,
    elsewhere: without(elsewhere.flat(), []),
    dropped: without(removed.flat(), elsewhere.flat()).filter((one) => !forgotten.has(idOf(one))),
    purged: { all, there: new Set(purgedIn(tip)), here: new Set(purgedIn(synced)) },
  };
}

/** Fetches if it can, and else goes by the last fetch. */
export function readLatestState(workspace: Workspace, settings: Settings): Promise<RemoteState> {
  return readRemoteState(workspace, settings).catch((error) => {
    workspace.warn({ level: "hint", message: `Using what was last fetched: ${toMarginError(error).message}` });
    return readRemoteState(workspace, settings, { fetch: false });
  });
}

/** An error if someone has deleted, overwritten or rewritten the side branch. Lines in `unsent` do not count as lost. */
export function findDamage(state: RemoteState, unsent: readonly FiledLine[]): MarginError | undefined {
  const { remote, tip, synced, isForeign, isDeleted } = state;
  const missing = toRemarks(eventsOf(without(state.dropped, unsent)));
  const name = `${remote}/${SIDE_BRANCH}`;
  const lost = missing.length > 0 ? `, and ${countWithAuthors(missing)} went with it` : "";
  const forget = "`margin recover --forget` goes on without them.";
  if (isDeleted) {
    const leave = "If everyone is leaving the side layout, run `margin land --all` and `margin init --layout single`.";
    return invalidInput(
      `${name} was deleted${lost}`,
      `\`margin recover\` lets the next sync publish it again. ${leave}`,
    );
  }
  if (isForeign && tip !== synced) {
    const hint = `\`margin recover\` lets the next sync replace its files with the comments. If it is a branch of code, rename it on ${remote} first.`;
    return invalidInput(`${name} holds something other than margin's comments${lost}`, hint);
  }
  if (missing.length === 0) return undefined;
  return invalidInput(
    `${name} was rewritten${lost}`,
    `\`margin recover\` brings them back. If they were removed on purpose, ${forget}`,
  );
}
