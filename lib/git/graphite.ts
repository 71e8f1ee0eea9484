import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isRecord, isString } from "../model/shapes.ts";
import type { Checkout } from "./discover.ts";

/** The branch that Graphite has stacked `branch` on. Metadata that cannot be read counts as none. */
export async function graphiteParent(checkout: Checkout, branch: string): Promise<string | undefined> {
  // The refs stay behind when a newer Graphite moves to its database, so the database comes first.
  for (const read of [fromDatabase, fromRef]) {
    const parent = await read(checkout, branch).catch(() => undefined);
    if (isString(parent) && parent !== "") return parent;
  }
  return undefined;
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

async function fromRef({ git }: Checkout, branch: string): Promise<unknown> {
  const metadata: unknown = JSON.parse((await git.ask(["cat-file", "blob", `refs/branch-metadata/${branch}`])) ?? "{}");
  return isRecord(metadata) ? metadata.parentBranchName : undefined;
}
