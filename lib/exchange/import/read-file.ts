import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Workspace } from "../../core/workspace.ts";
import { readNotes } from "../../git/notes.ts";
import { invalidInput } from "../../model/errors.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import { ifPresent, realPathIfPresent } from "../../store/files.ts";
import { type Input, parseNotes, parseText } from "./input.ts";

const SQLITE_MARK = "SQLite format 3\0";

/** `name` is a path from the current folder, or a ref of notes. */
export async function readInput(workspace: Workspace, name: string): Promise<Input> {
  const path = resolve(workspace.cwd, name);
  const stats = name.includes("\0") ? undefined : ifPresent(() => statSync(path));
  if (!stats && name.startsWith("refs/notes/")) return notesAt(workspace, name);
  if (!stats) throw invalidInput(`no such file '${name}'`, "Give its path from the current folder.");
  // A pipe is welcome, as in `margin import <(rw comment list --format json)`.
  if (!stats.isFile() && !stats.isFIFO()) throw invalidInput(`'${name}' is not a file`, "Name the files to import.");
  if (stats.size > LIMITS.logFile)
    throw invalidInput(`${name} is over the limit of ${formatSize(LIMITS.logFile)}`, "Export it in parts.");
  if (/\.(?:db|sqlite3?)-(?:wal|shm)$/.test(name))
    throw invalidInput(
      `${name} is only part of a database`,
      `Name ${name.slice(0, -4)} alone; its log is read with it.`,
    );
  const bytes = readFileSync(path);
  if (bytes.toString("latin1", 0, SQLITE_MARK.length) !== SQLITE_MARK) return parseText(name, bytes);
  if (!stats.isFile())
    throw invalidInput(
      "a database cannot come through a pipe",
      "Name its file, so that its write-ahead log is read too.",
    );
  const { readDatabase } = await import("./database.ts");
  return readDatabase(workspace, name, realPathIfPresent(path) ?? path, bytes);
}

async function notesAt({ git }: Workspace, ref: string): Promise<Input> {
  const notes = await readNotes(git, ref);
  if (notes) return parseNotes(ref, notes.join("\n"));
  throw invalidInput(`no notes at '${ref}'`, `A clone leaves notes out. Run \`git fetch origin ${ref}:${ref}\`.`);
}
