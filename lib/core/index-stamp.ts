import { join, resolve } from "node:path";
import { stampOf, statIfPresent } from "../store/files.ts";
import type { Workspace } from "./workspace.ts";

/** Changes whenever git's index does. */
export function indexStamp({ root, gitDir, env }: Workspace): string | undefined {
  const stats = statIfPresent(resolve(root, env.GIT_INDEX_FILE ?? join(gitDir, "index")));
  return stats && stampOf(stats);
}
