import { existsSync, readdirSync, readFileSync, type Stats } from "node:fs";
import { join } from "node:path";
import { mayBeSparse } from "../../git/sparse.ts";
import type { ignoreChecker } from "../../git/unignored.ts";
import { once } from "../../model/collections.ts";
import { systemCode } from "../../model/errors.ts";
import { toUtf8 } from "../../model/log-encoding.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { ifPresent, pathWithin, realPathIfPresent, spellingsOf, stampOf, statIfPresent } from "../../store/files.ts";
import { filesOfLog, listLogFiles, readLogFile } from "../../store/log-files.ts";
import { logOfFile } from "../../store/log-paths.ts";
import { perWorkspace, type Workspace } from "../workspace.ts";
import { type Document, isTooLarge, submoduleDocument, toDocument, tooLargeDocument } from "./document.ts";
import type { PathKind, Snapshot } from "./snapshot.ts";
import { withSkippedFiles } from "./sparse-snapshot.ts";

const documentsRead = perWorkspace(() => new Map<string, { stamp: string | undefined; document: Document }>());

const IGNORED = "is ignored by git, and is read only where you name it";

export function isIgnored(document: Document | undefined): boolean {
  return document?.text === undefined && document?.reason === IGNORED;
}

type IgnoreChecker = () => Promise<ReturnType<typeof ignoreChecker>>;

/** Remembers what git ignores. Snapshots of one moment can share it. */
export function newIgnoreChecker({ git, env }: Workspace): IgnoreChecker {
  return once(async () => (await import("../../git/unignored.ts")).ignoreChecker(git, env));
}

export function workTreeSnapshot(
  workspace: Workspace,
  named = new Set<string>(),
  checker = newIgnoreChecker(workspace),
): Snapshot {
  const onDisk = snapshotOnDisk(workspace, named, checker);
  return mayBeSparse(workspace) ? withSkippedFiles(workspace, onDisk) : onDisk;
}

function snapshotOnDisk(workspace: Workspace, named: Set<string>, checker: IgnoreChecker): Snapshot {
  const { root, mayRead } = workspace;
  // Each document is read once, so that one operation never sees two versions of it.
  const documents = new Map<string, Document | undefined>();
  const hinted = new Set<string>();
  const warnOfSymlink = (path: string): void =>
    workspace.warn({ level: "warning", path, message: `${path}: skipped, because it is a symlink` });
  return {
    commit: undefined,
    named,
    logFiles: once(() => listLogFiles(root, warnOfSymlink)),
    readLogFiles: async (files) =>
      files.map(({ path }) => readLogFile(root, path) ?? readWholeLog(root, logOfFile(path))),
    kindOf(path): PathKind {
      const stats = findReadable(workspace, path)?.stats;
      return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
    },
    async readDocuments(paths, { onlyToCompare = false } = {}): Promise<Map<string, Document>> {
      const found = new Map<string, Document>();
      for (const path of paths) {
        if (!documents.has(path)) documents.set(path, readDocument(workspace, path));
        const document = documents.get(path);
        if (document) found.set(path, document);
      }
      // What `mayRead` lets through is known not to be ignored.
      const unsure = onlyToCompare || mayRead ? [] : [...found].filter(([path, { text }]) => text && !named.has(path));
      if (unsure.length === 0) return found;
      const ignored = await (await checker())(unsure.map(([, document]) => document.path));
      for (const [path, document] of unsure.filter(([, document]) => ignored.has(document.path))) {
        if (!hinted.has(path)) workspace.warn({ level: "hint", path, message: `${path} ${IGNORED}.` });
        hinted.add(path);
        found.set(path, { path, reason: IGNORED, hint: `Give its own path, ${document.path}, as the document.` });
      }
      return found;
    },
  };
}

/** Follows symlinks, but only to a place in the work tree. */
export function findInside(root: string, path: string): { realPath: string; stats: Stats } | undefined {
  const realPath = realPathIfPresent(join(root, path));
  if (realPath === undefined || !isDocumentPath(pathWithin(root, realPath))) return undefined;
  const stats = statIfPresent(realPath);
  return stats && { realPath, stats };
}

/** Stands in for a file that was listed and is gone: readers take no lock, and compaction moves lines between files. */
function readWholeLog(root: string, log: string): Buffer {
  const contents = filesOfLog(root, log).flatMap((file) => readLogFile(root, file) ?? []);
  return Buffer.concat(contents.flatMap((bytes) => [toUtf8(bytes), Buffer.from("\n")]));
}

function findReadable({ root, mayRead }: Workspace, path: string): ReturnType<typeof findInside> {
  const found = findInside(root, path);
  return mayRead && found?.stats.isFile() && !mayRead(pathWithin(root, found.realPath) ?? "") ? undefined : found;
}

/** One that is not checked out is an empty folder. */
function isSubmodule(root: string, folder: string): boolean {
  if (existsSync(join(folder, ".git"))) return true;
  return existsSync(join(root, ".gitmodules")) && readdirSync(folder).length === 0;
}

function readDocument(workspace: Workspace, name: string): Document | undefined {
  try {
    const [found] = spellingsOf(name).flatMap((spelling) => findReadable(workspace, spelling) ?? []);
    const path = found && pathWithin(workspace.root, found.realPath);
    if (!found || !path) return undefined;
    if (found.stats.isDirectory() && isSubmodule(workspace.root, found.realPath)) return submoduleDocument(path);
    if (!found.stats.isFile()) return undefined;
    const unsaved = workspace.unsaved?.get(path);
    if (unsaved !== undefined) return toDocument(path, Buffer.from(unsaved));
    if (isTooLarge(found.stats.size)) return tooLargeDocument(path);
    const stamp = stampOf(found.stats);
    const earlier = documentsRead(workspace).get(path);
    if (stamp !== undefined && earlier?.stamp === stamp) return earlier.document;
    const bytes = ifPresent(() => readFileSync(found.realPath));
    const document = bytes && toDocument(path, bytes, workspace.cache);
    if (document) documentsRead(workspace).set(path, { stamp, document });
    return document;
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return { path: name, reason: `cannot be read (${systemCode(error)})` };
  }
}
