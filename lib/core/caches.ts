// Every cache in `margin/cache` under the git directory: its name, its key and its bound. One without `many` is one file.
// In memory, `perWorkspace` keeps one log and one document a path, by the same stamps.
import { join } from "node:path";
import type { Slot } from "../store/cache.ts";
import { stampOf, statIfPresent } from "../store/files.ts";
import { indexStamp, perWorkspace, type Workspace } from "./workspace.ts";

/** The most items in a cache that is one table. The oldest go first. */
export const MAX_ITEMS = 50_000;
const MAX_FILES = 20_000;

const slot = (name: string, key: Slot["key"], many?: Slot["many"]): Slot => ({ name, key, many });

export const CACHES = {
  /** What a reader sees of a Markdown document. */
  rendered: (path: string, blob: string): Slot => slot("rendered", [blob], { subject: path, kept: MAX_FILES }),
  /** An edited document's sketch and its passages' places. Several versions, so that going back to a branch is free. */
  locations: (path: string, blob: string): Slot =>
    slot("locations", [blob], { subject: path, kept: MAX_FILES, versions: 4 }),
  /** What some logs add to a long listing. It holds each log's stamp, and the grounds of its threads' places. */
  listings: (form: string, share: number, filter: object): Slot =>
    slot("listings", [filter], { subject: `${form} ${share}`, kept: MAX_FILES }),
  /** Which logs may have threads that came to a text from elsewhere. It holds each log's stamp. */
  resembling: (path: string, blob: string, isCommitted: boolean): Slot =>
    slot(isCommitted ? "committed-resembling" : "resembling", [blob], { subject: path, kept: 500 }),
  /** That this clone has listed before. */
  listed: (): Slot => slot("listed", []),
  /** The stamps of the log files that a sync has searched for half lines. */
  mended: (): Slot => slot("mended", []),
  /** One item for each log that exists, with that log's stamp. */
  summaries: (kind: string): Slot => slot(kind, []),
  /** What everyday commands need of git's settings, while their files stay the same. An include can depend on the branch. */
  settings: ({ env, gitDir }: Workspace, branch = ""): Slot => {
    const variables = Object.entries(env).filter(([name]) => /^(?:GIT_CONFIG|HOME|XDG_CONFIG_HOME|PATH$)/.test(name));
    return slot("settings", [variables.sort(), gitDir, branch]);
  },
  /** The renames and deletions that led to HEAD, or to a commit that was asked for. It also holds that commit. */
  moves: (workspace: Workspace, isHead: boolean): Slot =>
    slot(isHead ? "moves" : "committed-moves", [graftsOf(workspace)]),
  /** The same for each of the commits searched last, but none whose contents the clone lacks. */
  movesByCommit: (workspace: Workspace): Slot => slot("moves-by-commit", [graftsOf(workspace)]),
  stagedMoves: (workspace: Workspace, head: string): Slot => slot("staged-moves", [head, indexStamp(workspace)]),
  /** The files of the index, or of a commit, that resemble each lost document. */
  lookalikes: (workspace: Workspace, commit: string | undefined): Slot =>
    slot(commit ? "committed-lookalikes" : "lookalikes", [commit ?? indexStamp(workspace)]),
  /** A person's inbox, for these tips of all branches and stamps of all logs. It also holds the stamps of documents. */
  inbox: (workspace: Workspace, state: readonly unknown[]): Slot =>
    slot("inbox", [...state, indexStamp(workspace), graftsOf(workspace)]),
  /** One item for each log on any branch, with the versions that it was made from: what in it may wait for a person. */
  inboxLogs: (person: unknown): Slot => slot("inbox-logs", [person]),
  /** The threads or the round of review that one branch adds to an inbox. */
  inboxBranch: (workspace: Workspace, part: "threads" | "round", branch: string, key: readonly unknown[]): Slot =>
    slot(`inbox-${part}`, [...key, graftsOf(workspace)], { subject: branch, kept: MAX_FILES }),
  /** The logs in a commit of the side branch, and the contents of one. After a fetch, two versions are read. */
  sideTree: (tip: string): Slot => slot("side-trees", [tip], { subject: "", kept: 1, versions: 4 }),
  sideLog: (path: string, blob: string): Slot =>
    slot("side-logs", [blob], { subject: path, kept: MAX_FILES, versions: 3 }),
  /** The clone's branches, while the folders of its refs stay the same, and their upstreams, while its config does. */
  branches: (): Slot => slot("branches", []),
  upstreams: (): Slot => slot("upstreams", []),
  /** Which of the commits that were commented on lead to a tip. */
  ancestors: (workspace: Workspace, tip: string): Slot =>
    slot("ancestors", [tip, graftsOf(workspace)], { subject: "", kept: 1, versions: 8 }),
  /** What HEAD, or a commit that was asked for, has at some paths. */
  committedBlobs: (commit: string | undefined, isHead: boolean): Slot =>
    slot(isHead ? "head-blobs" : "committed-blobs", [commit]),
  /** The other documents that passages of this one went to. Each answer holds the files that it was worked out from. */
  destinations: (workspace: Workspace, path: string, commit = ""): Slot =>
    slot("destinations", [commit, !workspace.mayRead, objectsStamp(workspace)], {
      subject: path,
      kept: MAX_FILES,
      versions: 4,
    }),
  /** By blob id, up to `MAX_ITEMS`. */
  sketches: (): Slot => slot("sketches", []),
  /** Which old versions the clone has, while its packs stay the same. Loose objects are looked at each time. */
  objects: (workspace: Workspace): Slot => slot("objects", [packsOf(workspace)]),
};

/** Changes when the clone gains or loses a pack, or is deepened or grafted. */
export function objectsStamp(workspace: Workspace): string | undefined {
  const packs = packsOf(workspace);
  return packs && `${packs} ${graftsOf(workspace)}`;
}

function packsOf({ commonDir }: Workspace): string | undefined {
  const packs = statIfPresent(join(commonDir, "objects", "pack"));
  return packs && stampOf(packs);
}

/** Deepening a shallow clone gives the same commits other parents, and so do `git replace` and grafts. */
function graftsOf(workspace: Workspace): string {
  const changedAt = (name: string): number | undefined => statIfPresent(join(workspace.commonDir, name))?.ctimeMs;
  return [...["shallow", "refs/replace", "info/grafts"].map(changedAt), replacedInReftable(workspace)].join();
}

const lastReplaced = perWorkspace((): { stamp?: string | undefined; refs?: string } => ({}));

/** A reftable has no folder of such refs to look at, so git is asked whenever any ref has changed. */
function replacedInReftable(workspace: Workspace): string | undefined {
  const tables = statIfPresent(join(workspace.commonDir, "reftable", "tables.list"));
  if (!tables) return undefined;
  const [last, stamp] = [lastReplaced(workspace), stampOf(tables)];
  if (stamp === undefined || stamp !== last.stamp)
    Object.assign(last, { stamp, refs: workspace.git.bytesNow(["for-each-ref", "refs/replace"]).toString() });
  return last.refs;
}

/** One of these changes when the clone gains an object. A result for which it lacked one depends on them all. */
export function objectFolders({ commonDir }: Workspace): string[] {
  const loose = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
  return ["pack", "info/alternates", ...loose].map((name) => join(commonDir, "objects", name));
}
