import { readAttributes } from "../../git/attributes.ts";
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
import type { Survey } from "./survey.ts";

const RESTORE = `Run \`margin init\`, and commit ${COMMENTS_DIR}/.`;
/** With one of these, git would store a log as something other than its lines. */
const CONVERSIONS = ["filter", "working-tree-encoding"];

/** What would keep logs from being read, committed or merged. */
export async function findSetupFaults(draft: Draft, surveyed: Promise<Survey>): Promise<Finding[]> {
  const { root, git } = draft.workspace;
  const unread: Finding[] = [];
  const skip = (path: string, reason: string): void => {
    unread.push({ code: "unreadable-file", level: "error", path, message: `it is not read, because it is ${reason}` });
  };
  const files = listLogFiles(root, (path) => skip(path, "a symlink"));
  for (const { path, size } of files) if (size > LIMITS.logFile) skip(path, `over ${formatSize(LIMITS.logFile)}`);
  const paths = files.map(({ path }) => path);
  const attributes = readAttributes(git, ["merge", ...CONVERSIONS], paths.length > 0 ? paths : [MEMORIES_LOG]);
  const [ignored, [, ...conversions], driver, pointers] = await Promise.all([
    ignoredFiles(git, paths),
    attributes,
    attributes.then(([merge]) => checkDriver(draft, paths.length > 0, merge?.get(paths[0] ?? MEMORIES_LOG))),
    // A pointer is no event, so only a log that the survey suspects or could not read can hold one.
    surveyed.then(({ suspects }) => (suspects.size + unread.length > 0 ? findPointers(draft) : [])),
  ]);
  const converted =
    paths.length > 0 ? CONVERSIONS.flatMap((name, nth) => describeConversion(name, conversions[nth])) : [];
  const hidden = ignored.map(({ path, rule }): Finding => {
    const hint = "Remove that rule, or restore .comments/.gitignore with `margin init`.";
    return { code: "ignored-log", level: "error", path, message: `git ignores it, by the rule at ${rule}`, hint };
  });
  return [...unread, ...checkConfig(root), ...hidden, ...driver, ...pointers, ...converted];
}

async function findPointers({ workspace }: Draft): Promise<Finding[]> {
  const message = "it holds a Git LFS pointer in place of comments";
  return (await filesWithPointers(workspace, COMMENTS_DIR))
    .filter(isLogFile)
    .map((path) => ({ code: "filtered-log", level: "error", path, message, hint: RESTORE }));
}

function describeConversion(name: string, values: Iterable<[file: string, value: string]> = []): Finding[] {
  const reached = [...values];
  const [path, value] = reached.find(([file]) => logOfFile(file) !== MEMORIES_LOG) ?? reached[0] ?? [];
  if (path === undefined) return [];
  const message = `the attribute ${name}=${value} reaches it, so a merge can corrupt it`;
  // margin's committed attributes do not cover the memories. Each clone sets theirs for itself.
  const level = logOfFile(path) === MEMORIES_LOG ? "warning" : "error";
  return [{ code: "filtered-log", level, path, message, hint: RESTORE }];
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
async function checkDriver(
  { workspace, settings }: Draft,
  hasLogs: boolean,
  attribute = "unspecified",
): Promise<Finding[]> {
  const isSound =
    attribute === "margin" ? await driverWorks(workspace, await settings()) : attribute === "union" || !hasLogs;
  if (isSound) return [];
  const message =
    attribute === "margin"
      ? "the merge driver does not work; margin may have been moved or removed"
      : `logs would conflict in a merge, because their merge attribute is '${attribute}'`;
  return [{ code: "broken-driver", level: "error", message, hint: "Run `margin init`." }];
}
