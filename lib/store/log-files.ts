import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { asGitSpells, ifPresent, stampOf, statIfPresent } from "./files.ts";
import { COMMENTS_DIR, escapeName, isLogFile, logOfFile, logPathFor } from "./log-paths.ts";

export interface LogFile {
  /** From the root. */
  path: string;
  /** Changes whenever the contents do. Without one, nothing about the file may be remembered. */
  stamp: string | undefined;
  size: number;
}

/** Every log and part in the work tree. Symlinks are never followed, only reported. */
export function listLogFiles(root: string, onSymlink: (path: string) => void = () => {}): LogFile[] {
  const files: LogFile[] = [];
  const now = Date.now();
  const visit = (path: string): void => {
    const stats = statIfPresent(`${root}/${path}`);
    if (stats?.isFile()) {
      if (isLogFile(path)) files.push({ path, stamp: stampOf(stats, now), size: stats.size });
    } else if (stats?.isDirectory()) {
      for (const name of ifPresent(() => readdirSync(`${root}/${path}`)) ?? []) visit(`${path}/${asGitSpells(name)}`);
    } else if (stats?.isSymbolicLink()) onSymlink(path);
  };
  visit(COMMENTS_DIR);
  return files;
}

export function readLogFile(root: string, path: string): Buffer | undefined {
  return ifPresent(() => readFileSync(join(root, path)));
}

/** The main file and the parts of one log, as far as they exist. */
export function filesOfLog(root: string, log: string): string[] {
  const folder = dirname(log);
  return (ifPresent(() => readdirSync(join(root, folder), { withFileTypes: true })) ?? [])
    .filter((entry) => entry.isFile())
    .map((entry) => `${folder}/${asGitSpells(entry.name)}`)
    .filter((path) => logOfFile(path) === log);
}

/**
 * The log for a document's new threads. Two logs whose names differ only in case, as after renaming
 * `Readme.md` to `README.md`, would overwrite each other in a checkout on macOS or Windows.
 */
export function chooseLog(document: string, logsByLowerCase: ReadonlyMap<string, readonly string[]>): string {
  const log = logPathFor(document);
  const namesakes = logsByLowerCase.get(log.toLowerCase()) ?? [];
  if (namesakes.length === 0 || namesakes.includes(log)) return log;
  return `${dirname(log)}/${escapeName(basename(log, ".jsonl"))}.jsonl`;
}
