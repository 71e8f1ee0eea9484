// A rule such as `*.jsonl filter=lfs` at the root would have git store, and merge, something other than the logs' lines.
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { addLocalAttributes, hasLocalAttributes, readAttribute } from "../../git/attributes.ts";
import { filesWithPointers, isPointerLine, readPointedTo, usesLfs } from "../../git/lfs.ts";
import { replaceFile, statIfPresent } from "../../store/files.ts";
import { listLogFiles, readLogFile } from "../../store/log-files.ts";
import { contentLines, type LogLine } from "../../store/log-lines.ts";
import { COMMENTS_DIR, isLogFile, logPathFor } from "../../store/log-paths.ts";
import { moveLines } from "../../store/rewrite.ts";
import { CLEARED_ATTRIBUTES, CONFIG_FILE, LOG_ATTRIBUTES_FILE, writeLogAttributes } from "../../store/setup-files.ts";
import type { Workspace } from "../workspace.ts";

/** Covers the memories and the set-up files. It is local, because `.comments/.gitattributes` never changes. */
const LOCAL_LINES = [`${COMMENTS_DIR}/* ${CLEARED_ATTRIBUTES}`];

export function isShielded(workspace: Workspace): boolean {
  return (
    statIfPresent(join(workspace.root, LOG_ATTRIBUTES_FILE)) !== undefined && hasLocalAttributes(workspace, LOCAL_LINES)
  );
}

/**
 * Keeps the repository's attributes from the logs, and repairs what they have done. Call it under the write lock. It
 * gives the files that it wrote. A filter may encrypt, so logs are taken out of any but LFS only if the user `asks`.
 */
export async function shieldLogs(workspace: Workspace, { asks = false } = {}): Promise<string[]> {
  const { root, warn } = workspace;
  const logs = listLogFiles(root).map(({ path }) => path);
  const filters = await readAttribute(workspace.git, "filter", [...logs, logPathFor("README.md"), CONFIG_FILE]);
  const [path, filter] = [...filters].find(([file, name]) => name !== "lfs" && file !== CONFIG_FILE) ?? [];
  if (path !== undefined && logs.includes(path) && !asks) {
    const message = `git stores ${path} through the filter '${filter}', so a merge can corrupt it. \`margin init\` stores the logs as plain text.`;
    warn({ level: "warning", path, message });
    return [];
  }
  if (filter !== undefined)
    warn({ level: "warning", message: `comments are committed as plain text, without the filter '${filter}'` });
  const written = writeLogAttributes(root);
  addLocalAttributes(workspace, LOCAL_LINES);
  // Git must read these again without the filter. It does so only if their time changes, perhaps by whole seconds.
  for (const file of [...logs, CONFIG_FILE].filter((one) => filters.has(one))) {
    const stats = statIfPresent(join(root, file));
    const earlier = new Date((stats?.mtimeMs ?? 0) - 2000);
    if (stats?.isFile()) utimesSync(join(root, file), earlier, earlier);
  }
  return [...written, ...(asks || usesLfs(workspace) ? await restorePointers(workspace) : [])];
}

/** Restores the logs and the config where they hold Git LFS pointers, and gives those files. Call it under the write lock. */
export async function restorePointers(workspace: Workspace): Promise<string[]> {
  const { root, warn } = workspace;
  const restored: string[] = [];
  const files = await filesWithPointers(workspace, COMMENTS_DIR);
  if (files.includes(CONFIG_FILE)) {
    const keys = contentLines(readLogFile(root, CONFIG_FILE)).map(({ key }) => key);
    const [config] = (await readPointedTo(workspace, keys)) ?? [];
    if (config) {
      replaceFile(join(root, CONFIG_FILE), config);
      restored.push(CONFIG_FILE);
    }
  }
  for (const path of files.filter(isLogFile)) {
    const lines = await linesBehind(workspace, contentLines(readLogFile(root, path)));
    if (lines) {
      moveLines(root, [path], path, (own) => [...lines, ...own.filter(({ key }) => !isPointerLine(key))]);
      restored.push(path);
    } else {
      const message = `${path} points to comments that Git LFS cannot supply. Run \`margin init\` in a clone that has them.`;
      warn({ level: "warning", path, message });
    }
  }
  return restored;
}

/** The lines behind the pointers. A log that was committed with pointers in it is a pointer to pointers. */
async function linesBehind(workspace: Workspace, lines: readonly LogLine[]): Promise<LogLine[] | undefined> {
  const keys = lines.map(({ key }) => key);
  const inner = (await readPointedTo(workspace, keys))?.flatMap(contentLines);
  if (!inner?.length) return inner;
  return (await linesBehind(workspace, inner))?.concat(inner.filter(({ key }) => !isPointerLine(key)));
}
