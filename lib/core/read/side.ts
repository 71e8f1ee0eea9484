import { dirname } from "node:path/posix";
import {
  firstTip,
  listSideFiles,
  readSideFiles,
  readSideTips,
  SIDE_BRANCH,
  type SideFile,
} from "../../git/side-branch.ts";
import { once } from "../../model/collections.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { LIMITS } from "../../model/limits.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { isRecord } from "../../model/shapes.ts";
import { type LogFile, listLogFiles, readLogFile } from "../../store/log-files.ts";
import { COMMENTS_DIR, isLogFile, logOfFile } from "../../store/log-paths.ts";
import { CONFIG_FILE } from "../../store/setup-files.ts";
import { readSideChoice, sideStore } from "../../store/side-store.ts";
import { CACHES } from "../caches.ts";
import { perWorkspace, type Workspace } from "../workspace.ts";
import type { Snapshot } from "./snapshot.ts";

/** A log file that is on a copy of the side branch, or that is unsent. */
export interface SideLogFile extends LogFile {
  /** Where it is, to put before its path in a message. */
  where: string;
  /** Undefined for an unsent one. */
  blob: string | undefined;
  /** For an unsent one: what had been synced when it was listed. */
  synced?: string | undefined;
}

export function isSideFile(file: LogFile): file is SideLogFile {
  return "where" in file;
}

/** A file's name for people. */
export function placeOf(file: LogFile): string {
  return isSideFile(file) ? file.where + file.path : file.path;
}

/** Any other remote is someone's fork, unless it is the only one or takes this clone's pushes. */
export const HOME_REMOTES = ["origin", "upstream"];
/** More than this are read faster from git, all together. */
const MAX_CACHED_A_READ = 16;
const MAX_CONFIG_BYTES = 4096;

/** A clone is in the side layout by choice, or because its remote has a side branch. */
export function isSideLayout(workspace: Workspace): boolean {
  const choice = readSideChoice(sideStore(workspace));
  if (choice !== undefined) return choice;
  const isOurs = (tip: string | undefined): boolean => tip !== undefined && treeOf(workspace, tip).isOurs;
  // If someone has filled it with something else since, that is damage to report, and no change of layout.
  return [...followedTips(workspace)].some(([tip, name]) => isOurs(tip) || isOurs(firstTip(workspace, dirname(name))));
}

/** Whether the contents of a config file mark a side branch. A branch of code may have that name by chance. */
export function marksSideBranch(config: Buffer | undefined): boolean {
  const value = config && parseJsonOrUndefined(config.toString());
  return isRecord(value) && value.layout === "side";
}

/** The copies of the side branch that are read, each with its name. */
export function followedTips(workspace: Workspace, { synced, fetched } = readSideTips(workspace)): Map<string, string> {
  const own = once(() => {
    const args = ["config", "--get-regexp", "^remote\\.(pushdefault|.+\\.url)$"];
    const settings = workspace.git.bytesNow(args, { no: [1] }).toString();
    const remotes = new Set(Array.from(settings.matchAll(/^remote\.(\S+)\.url /gm), ([, name]) => name));
    return [...settings.matchAll(/^remote\.pushdefault (.*)/gm)].at(-1)?.[1] ?? (remotes.size === 1 && [...remotes][0]);
  });
  const tips = new Map(synced === undefined ? [] : [[synced, SIDE_BRANCH]]);
  for (const [remote, tip] of fetched)
    if (tip === synced || HOME_REMOTES.includes(remote) || remote === own()) tips.set(tip, `${remote}/${SIDE_BRANCH}`);
  return tips;
}

interface Tree {
  isOurs: boolean;
  logs: [path: string, blob: string, size: number][];
}

/** A fetched tree can hold any name. Replies go to an unsent log of the same name, so it must be safe to create. */
function isReadable(path: string): boolean {
  return isLogFile(path) && isDocumentPath(path) && !path.includes(".jsonl/");
}

const warnedTips = perWorkspace(() => new Set<string>());

/** One command lists the logs several times. */
function warnOnce(workspace: Workspace, tip: string, message: string): void {
  if (!warnedTips(workspace).has(tip)) workspace.warn({ level: "warning", message });
  warnedTips(workspace).add(tip);
}

function treeOf(workspace: Workspace, tip: string): Tree {
  const { git, cache } = workspace;
  const known = cache.read<Tree>(CACHES.sideTree(tip));
  if (known) return known;
  const files = listSideFiles(git, tip, COMMENTS_DIR);
  if (!files) {
    // A write must succeed offline. `check` and `sync` read the same objects by themselves, and fail.
    warnOnce(workspace, tip, "the newest comments are not shown, because this partial clone cannot fetch them");
    return { isOurs: true, logs: [] };
  }
  const configs = files.filter(({ path, size }) => path === CONFIG_FILE && size < MAX_CONFIG_BYTES);
  const tree: Tree = {
    isOurs: marksSideBranch(readSideFiles(git, configs)[0]),
    logs: files.filter(({ path }) => isReadable(path)).map(({ path, blob, size }) => [path, blob, size]),
  };
  cache.write(CACHES.sideTree(tip), tree);
  return tree;
}

/** The unsent logs are listed first: a sync empties them only after it has moved the refs. */
export function listSideLogs(workspace: Workspace): SideLogFile[] {
  const store = sideStore(workspace);
  const unsent = listLogFiles(store);
  const copies = readSideTips(workspace);
  const [{ synced }, tips] = [copies, followedTips(workspace, copies)];
  const files = unsent.map((file): SideLogFile => ({ ...file, where: `${store}/`, blob: undefined, synced }));
  const met = new Set<string>();
  for (const [tip, name] of tips) {
    const [{ isOurs, logs }, where] = [treeOf(workspace, tip), `${name}:`];
    // Once `recover` has accepted such a tip, the next sync replaces its files.
    if (!isOurs && tip !== synced) {
      const problem = `${name} is not marked as margin's in its ${CONFIG_FILE}, so no comments are read from it`;
      warnOnce(workspace, tip, `${problem}. \`margin recover --dry-run\` shows what it has lost.`);
    }
    for (const [path, blob, size] of isOurs ? logs : [])
      if (tips.size === 1 || (!met.has(blob + path) && met.add(blob + path)))
        files.push({ path, stamp: blob, size, where, blob });
  }
  return files;
}

export function readSideLogs(workspace: Workspace, files: readonly SideLogFile[]): Buffer[] {
  const stored = files.filter((file): file is SideLogFile & SideFile => file.blob !== undefined);
  const contents = readThroughCache(workspace, stored);
  const read = files.map((file) => contents.get(file) ?? readLogFile(sideStore(workspace), file.path));
  const synced = once(() => readSideTips(workspace).synced);
  return files.map((file, index) => {
    // A sync that came between has moved the unsent lines to a commit that the listing does not know.
    const isAsListed = file.blob !== undefined || file.synced === synced();
    return (isAsListed && read[index]) || readAfresh(workspace, file);
  });
}

function readAfresh(workspace: Workspace, { path }: SideLogFile): Buffer {
  const files = listSideLogs(workspace).filter(
    (file) => logOfFile(file.path) === logOfFile(path) && file.size <= LIMITS.logFile,
  );
  return Buffer.concat(readSideLogs(workspace, files).flatMap((bytes) => [bytes, Buffer.from("\n")]));
}

function readThroughCache({ git, cache }: Workspace, files: readonly (LogFile & SideFile)[]): Map<LogFile, Buffer> {
  const isFew = files.length <= MAX_CACHED_A_READ;
  const contents = new Map<LogFile, Buffer>();
  for (const file of isFew ? files : []) {
    const text = cache.readText(CACHES.sideLog(file.path, file.blob));
    if (text !== undefined) contents.set(file, Buffer.from(text, "latin1"));
  }
  const unread = files.filter((file) => !contents.has(file));
  const blobs = readSideFiles(git, unread);
  for (const [index, file] of unread.entries()) {
    const bytes = blobs[index] ?? Buffer.alloc(0);
    contents.set(file, bytes);
    if (isFew) cache.writeText(CACHES.sideLog(file.path, file.blob), bytes.toString("latin1"));
  }
  return contents;
}

/** A snapshot whose logs are its own and, in the side layout, those of the side branch and the unsent ones. */
export function withSideLogs(workspace: Workspace, own: Snapshot, isSide: () => boolean): Snapshot {
  return {
    ...own,
    logFiles: once(() => {
      const files = own.logFiles();
      return isSide() && !files.some(isSideFile) ? [...files, ...listSideLogs(workspace)] : files;
    }),
    async readLogFiles(files): Promise<(Buffer | undefined)[]> {
      if (!files.some(isSideFile)) return own.readLogFiles(files);
      const beside = readSideLogs(workspace, files.filter(isSideFile)).values();
      const carried = (await own.readLogFiles(files.filter((file) => !isSideFile(file)))).values();
      return files.map((file) => (isSideFile(file) ? beside : carried).next().value);
    },
  };
}
