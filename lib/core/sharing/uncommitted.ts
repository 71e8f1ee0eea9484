import { readBlobs } from "../../git/objects.ts";
import { type UncommittedFile, uncommittedFiles } from "../../git/status.ts";
import { listLogFiles, readLogFile } from "../../store/log-files.ts";
import { contentLines, identityOf } from "../../store/log-lines.ts";
import { COMMENTS_DIR, isLogFile, logOfFile } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { eventLines, type FiledLine, idOf, isWhole } from "./line-sets.ts";

/** How `.comments/` in the work tree differs from HEAD. Lines that only moved between a log's files do not count. */
export interface Uncommitted {
  files: UncommittedFile[];
  /** The events that HEAD lacks. */
  added: FiledLine[];
  /** The number of events that only HEAD has. */
  removed: number;
}

export async function findUncommitted({ root, git }: Workspace): Promise<Uncommitted> {
  const files = await uncommittedFiles(git, COMMENTS_DIR);
  const changed = files.map(({ path }) => path).filter(isLogFile);
  if (changed.length === 0) return { files, added: [], removed: 0 };
  const logs = new Set(changed.map(logOfFile));
  const present = listLogFiles(root)
    .map(({ path }) => path)
    .filter((path) => logs.has(logOfFile(path)));
  const committed = await readBlobs(
    git,
    [...new Set([...changed, ...present])].map((path) => `HEAD:${path}`),
  );
  const before = new Set(committed.flatMap(contentLines).filter(isWhole).map(identityOf));
  const lines = present.flatMap((path) => eventLines(path, readLogFile(root, path)));
  const after = new Map(lines.map((line) => [idOf(line), line]));
  return {
    files,
    added: [...after].flatMap(([event, line]) => (before.has(event) ? [] : [line])),
    removed: [...before].filter((event) => !after.has(event)).length,
  };
}

/** The number of comments and other events that are in the work tree and not in HEAD. */
export async function countUncommitted(workspace: Workspace): Promise<number> {
  return (await findUncommitted(workspace)).added.length;
}
