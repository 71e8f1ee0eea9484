import { readAttribute } from "../../git/attributes.ts";
import { driverWorks } from "../../git/driver-setup.ts";
import { filesWithPointers } from "../../git/lfs.ts";
import { ignoredFiles } from "../../git/unignored.ts";
import { toMarginError } from "../../model/errors.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { COMMENTS_DIR, isLogFile, logOfFile, MEMORIES_LOG } from "../../store/log-paths.ts";
import { CONFIG_FILE, readLayout } from "../../store/setup-files.ts";
import type { Draft } from "../write/draft.ts";
import type { Finding } from "./finding.ts";

/** What would keep logs from being read, committed or merged, whatever they hold. */
export async function findSetupFaults(draft: Draft): Promise<Finding[]> {
  const { root, git } = draft.workspace;
  const unread: Finding[] = [];
  const skip = (path: string, reason: string): void => {
    unread.push({ code: "unreadable-file", level: "error", path, message: `it is not read, because it is ${reason}` });
  };
  const files = listLogFiles(root, (path) => skip(path, "a symlink"));
  for (const { path, size } of files) if (size > LIMITS.logFile) skip(path, `over ${formatSize(LIMITS.logFile)}`);
  const paths = files.map(({ path }) => path);
  const [ignored, driver, filtered] = await Promise.all([
    ignoredFiles(git, paths),
    checkDriver(draft, paths[0]),
    findFiltered(draft, paths),
  ]);
  const hidden = ignored.map(({ path, rule }): Finding => {
    const hint = "Remove that rule, or restore .comments/.gitignore with `margin init`.";
    return { code: "ignored-log", level: "error", path, message: `git ignores it, by the rule at ${rule}`, hint };
  });
  return [...unread, ...checkConfig(root), ...hidden, ...driver, ...filtered];
}

/** Logs that git would store as something other than their lines, and those that it has. */
async function findFiltered({ workspace }: Draft, logs: readonly string[]): Promise<Finding[]> {
  if (logs.length === 0) return [];
  const hint = `Run \`margin init\`, and commit ${COMMENTS_DIR}/.`;
  const findings = (await filesWithPointers(workspace, COMMENTS_DIR)).filter(isLogFile).map((path): Finding => {
    return {
      code: "filtered-log",
      level: "error",
      path,
      message: "it holds a Git LFS pointer in place of comments",
      hint,
    };
  });
  for (const name of ["filter", "working-tree-encoding"]) {
    const reached = [...(await readAttribute(workspace.git, name, logs))];
    const [path, value] = reached.find(([file]) => logOfFile(file) !== MEMORIES_LOG) ?? reached[0] ?? [];
    if (path === undefined) continue;
    const message = `the attribute ${name}=${value} reaches it, so a merge can corrupt it`;
    // No committed file of margin's can cover the memories, so each clone does that for itself.
    const level = logOfFile(path) === MEMORIES_LOG ? "warning" : "error";
    findings.push({ code: "filtered-log", level, path, message, hint });
  }
  return findings;
}

function checkConfig(root: string): Finding[] {
  try {
    readLayout(root);
    return [];
  } catch (error) {
    const { message, hint } = toMarginError(error);
    return [{ code: "invalid-config", level: "error", path: CONFIG_FILE, message, hint }];
  }
}

/** A clone that has never set the driver up, as in CI, merges by union, and nothing is wrong with that. */
async function checkDriver({ workspace, settings }: Draft, log: string | undefined): Promise<Finding[]> {
  const [attribute = "unspecified"] = (await readAttribute(workspace.git, "merge", [log ?? MEMORIES_LOG])).values();
  const isSound =
    attribute === "margin"
      ? await driverWorks(workspace, await settings(), workspace.env)
      : attribute === "union" || !log;
  if (isSound) return [];
  const message =
    attribute === "margin"
      ? "the merge driver does not work; margin may have been moved or removed"
      : `logs would conflict in a merge, because their merge attribute is '${attribute}'`;
  return [{ code: "broken-driver", level: "error", message, hint: "Run `margin init`." }];
}
