import type { Git } from "../../git/git.ts";
import { listTree, readBlobs } from "../../git/objects.ts";
import { isLogFile } from "../../store/log-paths.ts";
import { type Document, isTooLarge, toDocument, tooLargeDocument } from "./document.ts";
import type { PathKind, Snapshot } from "./snapshot.ts";

/** Reads a commit without a checkout. */
export async function commitSnapshot(git: Git, commit: string): Promise<Snapshot> {
  const tree = await listTree(git, commit);
  const files = new Map(tree.map((file) => [file.path, file]));
  const logFiles = tree
    .filter(({ path }) => isLogFile(path))
    .map(({ path, blob, size }) => ({ path, stamp: blob, size }));
  const documents = new Map<string, Document>();
  return {
    commit,
    named: new Set(),
    logFiles: () => logFiles,
    readLogFiles: (wanted) =>
      readBlobs(
        git,
        wanted.map(({ stamp }) => stamp ?? ""),
      ),
    kindOf(path): PathKind {
      if (files.has(path)) return "file";
      return tree.some((file) => file.path.startsWith(`${path}/`)) ? "folder" : undefined;
    },
    async readDocuments(paths): Promise<Map<string, Document>> {
      const wanted = [...paths].flatMap((path) => files.get(path) ?? []);
      const unread = wanted.filter(({ path, size }) => !documents.has(path) && !isTooLarge(size));
      const blobs = await readBlobs(
        git,
        unread.map(({ blob }) => blob),
      );
      for (const [index, { path }] of unread.entries()) {
        const bytes = blobs[index];
        documents.set(path, bytes ? toDocument(path, bytes) : { path, reason: "is missing from this clone" });
      }
      return new Map(wanted.map(({ path }) => [path, documents.get(path) ?? tooLargeDocument(path)]));
    },
  };
}
