import type { LogFile } from "../store/log-files.ts";
import type { Document } from "./document.ts";

export type PathKind = "file" | "folder" | undefined;

/** The files at one moment: those of the work tree, or of a commit. Paths are from the root. */
export interface Snapshot {
  /** Undefined for the work tree. */
  readonly commit: string | undefined;
  logFiles(): readonly LogFile[];
  readLogFiles(files: readonly LogFile[]): Promise<(Buffer | undefined)[]>;
  /** What is at a path. A symlink that leads out of the work tree, or into `.git`, is nothing. */
  kindOf(path: string): PathKind;
  /** Leaves out the paths where there is no file. */
  readDocuments(paths: Iterable<string>): Promise<Map<string, Document>>;
}
