import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { groupBy } from "../../model/collections.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import { takesUtf8 } from "../../store/append.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { logOfFile } from "../../store/log-paths.ts";
import { isPart } from "../../store/parts.ts";
import { moveLines } from "../../store/rewrite.ts";
import type { Workspace } from "../workspace.ts";
import { stepByStep, whileLocked } from "../write/write-lock.ts";
import type { Operation } from "./operation.ts";

export interface CompactInput {
  /** Only says what would be combined. */
  dryRun?: boolean;
}

export interface CompactResult {
  /** Each log that had parts: its main file, and the parts that went into it. Paths are from the root. */
  logs: { path: string; parts: string[] }[];
}

export const compact: Operation<CompactInput, CompactResult> = {
  name: "compact",
  summary: "Combine the small files of the parts layout into one log for each document",
  fields: { dryRun: { type: "boolean", describe: "Only show what would be combined" } },
  async run({ workspace }, { dryRun }): Promise<CompactResult> {
    if (dryRun) return { logs: findParts(workspace) };
    refuseHalfDoneGit(workspace);
    const combine = async (): Promise<CompactResult> => {
      const { root } = workspace;
      const logs = findParts(workspace);
      await stepByStep(workspace, "Compacting", logs, ({ path, parts }) => {
        moveLines(root, takesUtf8(root, path) ? parts : [path, ...parts], path);
      });
      return { logs };
    };
    return whileLocked(workspace, combine, { changesWorkTree: true });
  },
};

function findParts({ root, warn }: Workspace): CompactResult["logs"] {
  return [...groupBy(listLogFiles(root), ({ path }) => logOfFile(path))].flatMap(([path, files]) => {
    const parts = files.map((file) => file.path).filter(isPart);
    if (parts.length === 0) return [];
    if (files.reduce((sum, { size }) => sum + size, 0) <= LIMITS.logFile) return [{ path, parts }];
    const message = `${path}: left in parts, because it would be over the limit of ${formatSize(LIMITS.logFile)}`;
    warn({ level: "warning", path, message });
    return [];
  });
}
