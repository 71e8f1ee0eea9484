import { join } from "node:path";
import { filesSeenByGit } from "../../git/tracking.ts";
import { takesUtf8 } from "../../store/append.ts";
import { statIfPresent } from "../../store/files.ts";
import { COMMENTS_DIR, logOfFile } from "../../store/log-paths.ts";
import { freshPart, readOpenParts, saveOpenParts } from "../../store/parts.ts";
import type { Layout } from "../../store/setup-files.ts";
import { indexStamp, type Workspace } from "../workspace.ts";

/** Gives the file that takes a log's new lines. */
type AppendTarget = (log: string) => string;

/** Chooses the files for a write to `logs`, while `head` is checked out. */
export async function chooseTargets(
  workspace: Workspace,
  layout: Layout,
  logs: readonly string[],
  head: string | undefined,
): Promise<AppendTarget> {
  const parts = layout === "parts" ? await openParts(workspace, logs, head) : undefined;
  return (log) => {
    const file = parts?.get(log) ?? log;
    return takesUtf8(workspace.root, file) ? file : freshPart(log);
  };
}

/**
 * The part that each log is appended to. A part takes lines only in the work tree that made it, and only until git has
 * seen it. Being untracked is not enough: a reset, or `margin merge`, leaves a committed part untracked. Staging closes a
 * part too, because a later line would miss the commit and so change a committed file.
 */
async function openParts(
  workspace: Workspace,
  logs: readonly string[],
  head: string | undefined,
): Promise<Map<string, string>> {
  const { root, stateDir, git } = workspace;
  const earlier = readOpenParts(stateDir);
  const present = earlier.files.filter((file) => statIfPresent(join(root, file))?.isFile());
  // Nothing is staged or committed without a change to the index, so most writes need not ask.
  const index = indexStamp(workspace);
  const mustAsk = present.length > 0 && (index === undefined || index !== earlier.index);
  const closed = new Set(mustAsk ? await filesSeenByGit(git, COMMENTS_DIR, present, earlier.since) : []);

  const parts = new Map(present.filter((file) => !closed.has(file)).map((file) => [logOfFile(file), file]));
  const since = parts.size > 0 ? earlier.since : head;
  for (const log of logs) if (!parts.has(log)) parts.set(log, freshPart(log));
  saveOpenParts(stateDir, { files: [...parts.values()], since, index });
  return parts;
}
