import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseJsonOrUndefined } from "../model/json.ts";
import { isString, listOf, optional, shape } from "../model/shapes.ts";
import { appendLines } from "./append.ts";
import { readTextIfPresent, replaceFile } from "./files.ts";

/** Lines that one write added to one log, and what was checked out at the time. */
export interface JournalEntry {
  log: string;
  lines: string[];
  commit?: string;
  branch?: string;
}

/** A write of several events that has begun. It is `finish`ed once all are in their logs, or none. */
export interface Intent {
  entries: JournalEntry[];
  finish(): void;
}

const JOURNAL = "journal.jsonl";
const INTENT_PREFIX = "intent-";

const fitsEntry = shape({
  log: isString,
  lines: listOf(isString),
  commit: optional(isString),
  branch: optional(isString),
});

function toLine(entry: JournalEntry): string {
  return JSON.stringify(entry);
}

function readEntries(path: string): JournalEntry[] {
  const values = (readTextIfPresent(path) ?? "").split("\n").map(parseJsonOrUndefined);
  return values.filter((value): value is JournalEntry => fitsEntry(value));
}

/** Keeps a copy of acknowledged events where `git reset --hard` and `git clean` do not reach. */
export function appendToJournal(stateDir: string, entries: readonly JournalEntry[]): void {
  appendLines(stateDir, JOURNAL, entries.map(toLine));
}

/** Oldest first. */
export function readJournal(stateDir: string): JournalEntry[] {
  return readEntries(join(stateDir, JOURNAL));
}

/** Records a write before it starts, so that the next writer can complete it if this process dies. */
export function recordIntent(stateDir: string, name: string, entries: JournalEntry[]): Intent {
  const path = join(stateDir, `${INTENT_PREFIX}${name}`);
  replaceFile(path, entries.map(toLine).join("\n"));
  return intentAt(path, entries);
}

export function unfinishedIntents(stateDir: string): Intent[] {
  return readdirSync(stateDir)
    .filter((name) => name.startsWith(INTENT_PREFIX))
    .map((name) => intentAt(join(stateDir, name), readEntries(join(stateDir, name))));
}

function intentAt(path: string, entries: JournalEntry[]): Intent {
  return { entries, finish: () => rmSync(path, { force: true }) };
}
