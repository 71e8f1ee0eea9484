import type { Database } from "sql.js";
import { once } from "../../model/collections.ts";

const engine = once(async () => (await import("sql.js")).default());

/** A database in memory, empty unless a file's contents are given. The caller closes it. */
export async function openDatabase(contents?: Uint8Array): Promise<Database> {
  return new (await engine()).Database(contents);
}
