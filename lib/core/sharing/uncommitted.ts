import { readBlobs } from "../../git/objects.ts";
import { type UncommittedFile, uncommittedFiles } from "../../git/tracking.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { contentLines, identityOf, type LogLine, linesOfLog } from "../../store/log-lines.ts";
import { COMMENTS_DIR, isLogFile, logOfFile } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";

/** How `.comments/` in the work tree differs from HEAD. Lines that only moved between a log's files do not count. */
export interface Uncommitted {
  files: UncommittedFile[];
  /** The number of events that HEAD lacks. */
  added: number;
  /** The number of events that only HEAD has. */
  removed: number;
}

export async function findUncommitted({ root, git }: Workspace): Promise<Uncommitted> {
  const files = await uncommittedFiles(git, COMMENTS_DIR);
  const changed = files.map(({ path }) => path).filter(isLogFile);
  if (changed.length === 0) return { files, added: 0, removed: 0 };
  const logs = new Set(changed.map(logOfFile));
  const present = listLogFiles(root)
    .map(({ path }) => path)
    .filter((path) => logs.has(logOfFile(path)));
  const committed = await readBlobs(
    git,
    [...new Set([...changed, ...present])].map((path) => `HEAD:${path}`),
  );
  const before = eventsIn(committed.flatMap(contentLines));
  const after = eventsIn([...new Set(present.map(logOfFile))].flatMap((log) => linesOfLog(root, log)));
  return {
    files,
    added: [...after].filter((event) => !before.has(event)).length,
    removed: [...before].filter((event) => !after.has(event)).length,
  };
}

/** The number of comments and other events that are in the work tree and not in HEAD. */
export async function countUncommitted(workspace: Workspace): Promise<number> {
  return (await findUncommitted(workspace)).added;
}

function eventsIn(lines: readonly LogLine[]): Set<string> {
  return new Set(lines.filter(({ reading }) => reading.kind !== "unreadable").map(identityOf));
}
