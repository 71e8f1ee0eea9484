import { LIMITS } from "../../model/limits.ts";
import type { LogFile } from "../../store/log-files.ts";
import type { Document } from "./document.ts";

export type PathKind = "file" | "folder" | undefined;

/** The files at one moment: those of the work tree, or of a commit. Paths are from the root. */
export interface Snapshot {
  /** Undefined for the work tree. */
  readonly commit: string | undefined;
  /** How the user named that commit. */
  readonly revision?: string;
  /** The files that the user has named, which are read even if git ignores them. */
  readonly named: Set<string>;
  logFiles(): readonly LogFile[];
  readLogFiles(files: readonly LogFile[]): Promise<(Buffer | undefined)[]>;
  /** What is at a path. A symlink that leads out of the work tree, or into `.git`, is nothing. */
  kindOf(path: string): PathKind;
  /** For a commit: the id of a regular file's blob. */
  blobAt?(path: string): string | undefined;
  /** Leaves out the paths where there is no file. Ignored files hold secrets, so they come without text: see `named`. */
  readDocuments(paths: Iterable<string>, options?: ReadOptions): Promise<Map<string, Document>>;
}

interface ReadOptions {
  /** Spares asking git what it ignores. The texts may be compared with what a log holds, and must go nowhere else. */
  onlyToCompare?: boolean;
}

export interface StoredFile {
  path: string;
  bytes: Buffer;
}

/** Reads some of a snapshot's log files, or all. Those over the size limit are left out. */
export async function readStoredFiles(
  snapshot: Snapshot,
  keep: (file: LogFile) => boolean = () => true,
  nameOf: (file: LogFile) => string = ({ path }) => path,
): Promise<StoredFile[]> {
  const files = snapshot.logFiles().filter((file) => keep(file) && file.size <= LIMITS.logFile);
  const contents = await snapshot.readLogFiles(files);
  return files.map((file, index) => ({ path: nameOf(file), bytes: contents[index] ?? Buffer.alloc(0) }));
}
