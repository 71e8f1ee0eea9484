import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseJsonOrUndefined } from "../model/json.ts";
import { isString, listOf, optional, shape } from "../model/shapes.ts";
import { appendLines } from "./append.ts";
import { ifPresent, readTextIfPresent, renamePatiently, replaceFile, statIfPresent } from "./files.ts";

/** Lines that one write added to one log, and what was checked out at the time. */
export interface JournalEntry {
  log: string;
  lines: string[];
  commit?: string;
  branch?: string;
  /** The documents that the same write changed, by applying suggestions. */
  edits?: EditMark[];
}

/** Enough to recognise an edit in another version of its document: hashes of the lines that it removed and added. */
export interface EditMark {
  path: string;
  removed: string[];
  added: string[];
}

/** A document, and the blob id of the contents that a write gives it. */
interface ChangedDocument {
  path: string;
  blob: string;
}

interface Plan {
  entries: JournalEntry[];
  documents: ChangedDocument[];
}

/** A write of several steps that has begun. It is `finish`ed once all its events are in their logs, or none. */
export interface Intent extends Plan {
  finish(): void;
}

const JOURNAL = "journal.jsonl";
const CLOSED = /^journal-.*\.jsonl$/;
const FULL_BYTES = 8 * 1024 * 1024;
const INTENT_PREFIX = "intent-";

const fitsEntry = shape({
  log: isString,
  lines: listOf(isString),
  commit: optional(isString),
  branch: optional(isString),
  edits: optional(listOf(shape({ path: isString, removed: listOf(isString), added: listOf(isString) }))),
});

const fitsPlan = shape({ entries: listOf(fitsEntry), documents: listOf(shape({ path: isString, blob: isString })) });

/** Keeps a copy of acknowledged events where `git reset --hard` and `git clean` do not reach. */
export function appendToJournal(stateDir: string, entries: readonly JournalEntry[]): void {
  appendLines(
    stateDir,
    JOURNAL,
    entries.map((entry) => JSON.stringify(entry)),
  );
}

/** The folders that hold the journals of a clone's work trees. */
export function listStateDirs(commonDir: string): string[] {
  const linked = join(commonDir, "worktrees");
  const gitDirs = [commonDir, ...(ifPresent(() => readdirSync(linked)) ?? []).map((name) => join(linked, name))];
  return gitDirs.map((gitDir) => join(gitDir, "margin"));
}

/** Oldest first. */
export function readJournal(stateDir: string): JournalEntry[] {
  return [...closedFiles(stateDir), join(stateDir, JOURNAL)].flatMap(readEntries);
}

/**
 * Closes a full journal, and takes out of the closed ones each entry whose lines are all safe elsewhere.
 * The open one is never rewritten, since another process may be appending to it.
 */
export async function trimJournal(stateDir: string, findSafe: () => Promise<Set<string>>): Promise<void> {
  if ((statIfPresent(join(stateDir, JOURNAL))?.size ?? 0) < FULL_BYTES) return;
  closeJournal(stateDir);
  const safe = await findSafe();
  for (const path of closedFiles(stateDir)) {
    const entries = readEntries(path);
    const kept = entries.filter(({ lines }) => !lines.every((line) => safe.has(line)));
    if (kept.length === 0) rmSync(path, { force: true });
    else if (kept.length < entries.length) writeEntries(path, kept);
  }
}

/** Replaces each line that the journal holds with what `change` makes of it. */
export function rewriteJournal(stateDir: string, change: (line: string) => string): void {
  closeJournal(stateDir);
  for (const path of closedFiles(stateDir)) {
    const entries = readEntries(path).map((entry) => ({ ...entry, lines: entry.lines.map(change) }));
    writeEntries(path, entries);
  }
}

function closeJournal(stateDir: string): void {
  const closed = join(stateDir, `journal-${Date.now()}-${process.pid}.jsonl`);
  ifPresent(() => renamePatiently(join(stateDir, JOURNAL), closed));
}

function closedFiles(stateDir: string): string[] {
  return (ifPresent(() => readdirSync(stateDir)) ?? [])
    .filter((name) => CLOSED.test(name))
    .sort()
    .map((name) => join(stateDir, name));
}

function readEntries(path: string): JournalEntry[] {
  const values = (readTextIfPresent(path) ?? "").split("\n").map(parseJsonOrUndefined);
  return values.filter((value): value is JournalEntry => fitsEntry(value));
}

function writeEntries(path: string, entries: readonly JournalEntry[]): void {
  replaceFile(path, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(""));
}

/** Records a write before it starts, so that the next writer can complete it if this process dies. */
export function recordIntent(stateDir: string, name: string, plan: Plan): Intent {
  const path = join(stateDir, `${INTENT_PREFIX}${name}`);
  replaceFile(path, JSON.stringify(plan));
  return intentAt(path, plan);
}

export function unfinishedIntents(stateDir: string): Intent[] {
  return readdirSync(stateDir)
    .filter((name) => name.startsWith(INTENT_PREFIX))
    .map((name) => {
      const plan = parseJsonOrUndefined(readTextIfPresent(join(stateDir, name)) ?? "");
      return intentAt(join(stateDir, name), fitsPlan(plan) ? (plan as Plan) : { entries: [], documents: [] });
    });
}

function intentAt(path: string, plan: Plan): Intent {
  return { ...plan, finish: () => rmSync(path, { force: true }) };
}
