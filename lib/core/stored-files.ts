import { LIMITS } from "../model/limits.ts";
import type { LogFile } from "../store/log-files.ts";
import type { Snapshot } from "./snapshot.ts";

export interface StoredFile {
  path: string;
  bytes: Buffer;
}

/** Reads some of a snapshot's log files, or all. Those over the size limit are left out. */
export async function readStoredFiles(
  snapshot: Snapshot,
  keep: (file: LogFile) => boolean = () => true,
): Promise<StoredFile[]> {
  const files = snapshot.logFiles().filter((file) => keep(file) && file.size <= LIMITS.logFile);
  const contents = await snapshot.readLogFiles(files);
  return files.map(({ path }, index) => ({ path, bytes: contents[index] ?? Buffer.alloc(0) }));
}
