import { readFileSync } from "node:fs";
import type { Workspace } from "../../core/workspace.ts";
import { invalidInput, toMarginError } from "../../model/errors.ts";
import { ifPresent } from "../../store/files.ts";
import { openDatabase } from "../common/sqlite.ts";
import { Input } from "./input.ts";
import { applyLog } from "./write-ahead-log.ts";

const TABLES = ["comments", "review_annotations", "review_memories"];
/** The header's two bytes that ask for a write-ahead log. */
const JOURNAL_MODE_BYTES = [18, 20] as const;

/** Reads the tables that importers know, as of the last commit. The files are only read: nothing is locked or flushed. */
export async function readDatabase(workspace: Workspace, name: string, path: string, bytes: Buffer): Promise<Input> {
  const current = withLatestCommits(workspace, name, path, bytes);
  const database = await openDatabase(current.fill(1, ...JOURNAL_MODE_BYTES));
  try {
    const present = database.exec("SELECT name FROM sqlite_master WHERE type = 'table'")[0]?.values.flat() ?? [];
    const tables = TABLES.filter((table) => present.includes(table)).map((table) => {
      const { columns = [], values = [] } = database.exec(`SELECT * FROM ${table}`)[0] ?? {};
      return [table, values.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])))];
    });
    return new Input(name, "database", Object.fromEntries(tables));
  } catch (error) {
    throw invalidInput(`${name}: ${toMarginError(error).message}`, "Nothing was imported. Try the tool's JSON output.");
  } finally {
    database.close();
  }
}

function withLatestCommits({ warn }: Workspace, name: string, path: string, bytes: Buffer): Buffer {
  if (bytes.length < 100) throw invalidInput(`${name}: the database is cut short`, "Copy or export it again.");
  const flush = `Close the tool that uses it, run \`sqlite3 ${name} "PRAGMA wal_checkpoint(TRUNCATE)"\`, and try again.`;
  if (ifPresent(() => readFileSync(`${path}-journal`))?.[0])
    throw invalidInput(`${name} is in the middle of a write: ${name}-journal exists`, flush);
  const log = ifPresent(() => readFileSync(`${path}-wal`));
  // A checkpoint between the two reads would move commits out of the log and into a file that was already read.
  if (!readFileSync(path).equals(bytes)) throw invalidInput(`${name} changed while it was read`, flush);
  if (!log?.length) return bytes;
  const applied = applyLog(bytes, log);
  if (!applied) throw invalidInput(`cannot read the write-ahead log ${name}-wal`, flush);
  if (applied.hasLeftovers)
    warn({
      level: "warning",
      message: `${name}-wal ends in an unfinished or damaged write, which was left out. ${flush}`,
    });
  return applied.database;
}
