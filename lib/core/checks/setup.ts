import { driverWorks, mergeAttribute } from "../../git/driver-setup.ts";
import { ignoredFiles } from "../../git/tracking.ts";
import { toMarginError } from "../../model/errors.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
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
  const [ignored, driver] = await Promise.all([ignoredFiles(git, paths), checkDriver(draft, paths[0])]);
  const hidden = ignored.map(({ path, rule }): Finding => {
    const hint = "Remove that rule, or restore .comments/.gitignore with `margin init`.";
    return { code: "ignored-log", level: "error", path, message: `git ignores it, by the rule at ${rule}`, hint };
  });
  return [...unread, ...checkConfig(root), ...hidden, ...driver];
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
  const attribute = await mergeAttribute(workspace, log ?? MEMORIES_LOG);
  const isSound =
    attribute === "margin" ? driverWorks(workspace, await settings(), workspace.env) : attribute === "union" || !log;
  if (isSound) return [];
  const message =
    attribute === "margin"
      ? "the merge driver does not work; margin may have been moved or removed"
      : `logs would conflict in a merge, because their merge attribute is '${attribute}'`;
  return [{ code: "broken-driver", level: "error", message, hint: "Run `margin init`." }];
}
