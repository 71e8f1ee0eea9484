import { join } from "node:path";
import { readBlobs } from "../../git/objects.ts";
import { fetchBlobs } from "../../git/partial-clone.ts";
import { listSkipped } from "../../git/sparse.ts";
import { once } from "../../model/collections.ts";
import { statIfPresent } from "../../store/files.ts";
import type { LogFile } from "../../store/log-files.ts";
import { COMMENTS_DIR, isLogFile } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { readStoredDocuments, unfetchedLogs } from "./commit-snapshot.ts";
import type { Document } from "./document.ts";
import { promisorsOf } from "./settings.ts";
import type { PathKind, Snapshot } from "./snapshot.ts";

/** Adds to the work tree's snapshot what a sparse checkout leaves out, as the index has it. */
export function withSkippedFiles(workspace: Workspace, tree: Snapshot): Snapshot {
  const { root, git } = workspace;
  const isAbsent = (path: string): boolean => !statIfPresent(join(root, path));
  const promisors = once(() => promisorsOf(workspace));
  // A log's size is not known before it is fetched.
  const logs = once(() =>
    listSkipped(workspace, COMMENTS_DIR)
      .filter(({ path }) => isLogFile(path))
      .map(({ path, blob }): LogFile => ({ path, stamp: blob, size: 0 })),
  );
  const skipped = once(() => new Map(listSkipped(workspace).map((file) => [file.path, file])));
  const documents = new Map<string, Document>();
  return {
    ...tree,
    logFiles: once(() => {
      // The index comes first: a writer checks a log out before the index says so.
      const [stored, present] = [logs(), tree.logFiles()];
      const paths = new Set(present.map(({ path }) => path));
      return [...present, ...stored.filter(({ path }) => !paths.has(path))];
    }),
    async readLogFiles(files): Promise<(Buffer | undefined)[]> {
      // By its stamp, since the files may have been listed by an earlier snapshot.
      const isStored = ({ stamp = "" }: LogFile): boolean => /^[0-9a-f]{40,}$/.test(stamp);
      const [away, here] = [files.filter(isStored), files.filter((file) => !isStored(file))];
      const blobs = away.map(({ stamp = "" }) => stamp);
      const contents = [...(await readSkipped(workspace, blobs)), ...(await tree.readLogFiles(here))];
      const byFile = new Map([...away, ...here].map((file, index) => [file, contents[index]]));
      return files.map((file) => byFile.get(file));
    },
    kindOf(path): PathKind {
      if (!isAbsent(path)) return tree.kindOf(path);
      if (skipped().has(path)) return "file";
      return [...skipped().keys()].some((file) => file.startsWith(`${path}/`)) ? "folder" : undefined;
    },
    async readDocuments(paths, options): Promise<Map<string, Document>> {
      const wanted = [...paths];
      const found = await tree.readDocuments(wanted, options);
      const away = wanted.filter((path) => !found.has(path) && isAbsent(path));
      const unread = away.filter((path) => !documents.has(path)).flatMap((path) => skipped().get(path) ?? []);
      if (unread.length > 0)
        for (const one of await readStoredDocuments(git, await promisors(), unread)) documents.set(one.path, one);
      for (const one of away.flatMap((path) => documents.get(path) ?? [])) found.set(one.path, one);
      return found;
    },
  };
}

/** Sparse checkouts are often partial clones too, which fetch these together. */
export async function readSkipped(workspace: Workspace, blobs: readonly string[]): Promise<(Buffer | undefined)[]> {
  const { git } = workspace;
  if (blobs.length === 0) return [];
  const { error } = await fetchBlobs(git, await promisorsOf(workspace), blobs);
  if (error) throw unfetchedLogs(error);
  return readBlobs(git, blobs);
}
