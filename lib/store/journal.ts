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
const INTENT_PREFIX = "intent-";

const fitsEntry = shape({
  log: isString,
  lines: listOf(isString),
  commit: optional(isString),
  branch: optional(isString),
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

/** Oldest first. */
export function readJournal(stateDir: string): JournalEntry[] {
  const values = (readTextIfPresent(join(stateDir, JOURNAL)) ?? "").split("\n").map(parseJsonOrUndefined);
  return values.filter((value): value is JournalEntry => fitsEntry(value));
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
