import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJsonOrUndefined } from "../model/json.ts";
import { isRecord, isString } from "../model/shapes.ts";
import type { Ref } from "./branches.ts";
import type { Checkout } from "./discover.ts";
import { readBlobs } from "./objects.ts";

export const GRAPHITE_REFS = "refs/branch-metadata";

/**
 * The branch that Graphite has stacked `branch` on. `refs` must include those in `GRAPHITE_REFS`. Metadata that cannot
 * be read counts as none.
 */
export async function graphiteParent(
  checkout: Checkout,
  branch: string,
  refs: readonly Ref[],
): Promise<string | undefined> {
  // The refs stay behind when a newer Graphite moves to its database, so the database comes first.
  const parent =
    (await fromDatabase(checkout, branch).catch(() => undefined)) || (await fromRef(checkout, branch, refs));
  return isString(parent) ? parent : undefined;
}

async function fromDatabase({ commonDir }: Checkout, branch: string): Promise<unknown> {
  const path = join(commonDir, ".graphite_metadata.db");
  if (!existsSync(path)) return undefined;
  const { default: loadSqlite } = await import("sql.js");
  const database = new (await loadSqlite()).Database(readFileSync(path));
  try {
    const [rows] = database.exec("SELECT parent_branch_name FROM branch_metadata WHERE branch_name = ?", [branch]);
    return rows?.values[0]?.[0];
  } finally {
    database.close();
  }
}

async function fromRef({ git }: Checkout, branch: string, refs: readonly Ref[]): Promise<unknown> {
  const id = refs.find(({ ref }) => ref === `${GRAPHITE_REFS}/${branch}`)?.tip;
  const [blob] = id ? await readBlobs(git, [id]) : [];
  const metadata = parseJsonOrUndefined(blob?.toString() ?? "");
  return isRecord(metadata) ? metadata.parentBranchName : undefined;
}
