import type { Git } from "../../git/git.ts";
import { listTree, lostBlob, readBlobs, sizesOfBlobs, type TreeFile } from "../../git/objects.ts";
import { fetchBlobs } from "../../git/partial-clone.ts";
import { MarginError } from "../../model/errors.ts";
import { spellingsOf } from "../../store/files.ts";
import type { LogFile } from "../../store/log-files.ts";
import { isLogFile } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { type Document, isTooLarge, submoduleDocument, toDocument, tooLargeDocument } from "./document.ts";
import { promisorsOf } from "./settings.ts";
import type { PathKind, Snapshot } from "./snapshot.ts";

/** Reads a commit without a checkout. A partial clone fetches the logs together, and later the documents asked for. */
export async function commitSnapshot(workspace: Workspace, commit: string): Promise<Snapshot> {
  const { git } = workspace;
  const promisors = await promisorsOf(workspace);
  const tree = await listTree(git, commit, { sizes: promisors.length === 0, submodules: true });
  const files = new Map(tree.map((file) => [file.path, file]));
  const logFiles = await measureLogs(
    git,
    promisors,
    tree.filter(({ path, isSubmodule }) => isLogFile(path) && !isSubmodule),
  );
  const documents = new Map<string, Document>(
    tree.flatMap(({ path, isSubmodule }) => (isSubmodule ? [[path, submoduleDocument(path)]] : [])),
  );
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
      if (files.has(path)) return files.get(path)?.isSubmodule ? "folder" : "file";
      return tree.some((file) => file.path.startsWith(`${path}/`)) ? "folder" : undefined;
    },
    blobAt: (path) => files.get(path)?.blob,
    async readDocuments(paths): Promise<Map<string, Document>> {
      const wanted = [...paths].flatMap((name) => {
        const [file] = spellingsOf(name).flatMap((path) => files.get(path) ?? []);
        return file ? [{ ...file, name }] : [];
      });
      const unread = wanted.filter(({ path }) => !documents.has(path));
      for (const document of await readStoredDocuments(git, promisors, unread)) documents.set(document.path, document);
      return new Map(wanted.map(({ name, path }) => [name, documents.get(path) ?? tooLargeDocument(path)]));
    },
  };
}

/** Reads documents from git's objects. One that a partial clone cannot fetch comes without text. */
export async function readStoredDocuments(
  git: Git,
  promisors: readonly string[],
  files: readonly TreeFile[],
): Promise<Document[]> {
  const { measured } = await measure(git, promisors, files);
  const blobs = await readBlobs(
    git,
    measured.map(({ blob, size }) => (size === undefined || isTooLarge(size) ? "" : blob)),
  );
  return measured.map(({ path, size = 0 }, index) => {
    const bytes = blobs[index];
    if (isTooLarge(size)) return tooLargeDocument(path);
    return bytes ? toDocument(path, bytes) : { path, reason: "is missing from this clone" };
  });
}

/** A log that cannot be fetched is an error, or a gate would pass for lack of it. */
async function measureLogs(git: Git, promisors: readonly string[], files: readonly TreeFile[]): Promise<LogFile[]> {
  const { measured, error } = await measure(git, promisors, files);
  if (error) throw unfetchedLogs(error);
  return measured.map(({ path, blob, size }) => {
    if (size === undefined) throw lostBlob(path);
    return { path, stamp: blob, size };
  });
}

export function unfetchedLogs(cause: Error): MarginError {
  const hint = "Try again when `git fetch` works. Once fetched, they stay.";
  return new MarginError("failure", `this partial clone lacks some of the logs: ${cause.message}`, { hint, cause });
}

async function measure(
  git: Git,
  promisors: readonly string[],
  files: readonly TreeFile[],
): Promise<{ measured: TreeFile[]; error: Error | undefined }> {
  const unknown = files.flatMap(({ blob, size }) => (size === undefined ? [blob] : []));
  const { missing, error } = await fetchBlobs(git, promisors, unknown);
  const sizes = await sizesOfBlobs(
    git,
    unknown.filter((blob) => !missing.has(blob)),
  );
  return { measured: files.map((file) => ({ ...file, size: file.size ?? sizes.get(file.blob) })), error };
}
