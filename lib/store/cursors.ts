import { mkdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { digest, keepNewest } from "./cache.ts";
import { ifPresent, readTextIfPresent, replaceFile } from "./files.ts";

/**
 * The events that a reader has had. No time or offset can stand for them, since a pull brings old events and a merge
 * reorders lines. So the ids are kept in a file, and the cursor is that file's name.
 */
interface Seen {
  /** The cursor that the reader started from. It names every event of that moment, so it is stored only once. */
  start: string;
  /** What it has had since. */
  ids: string[];
}

const NAME_LENGTH = 16;
/** Of each kind, the most recently used. A start takes 13 bytes for every event in the repository. */
const KEPT = { starts: 50, steps: 1000 };

type Kind = keyof typeof KEPT;

export function isCursor(text: string): boolean {
  return text.length === NAME_LENGTH && /^[0-9a-f]+$/.test(text);
}

export function saveStart(stateDir: string, ids: readonly string[]): string {
  return save(stateDir, "starts", ids.toSorted());
}

export function saveCursor(stateDir: string, { start, ids }: Seen): string {
  return ids.length === 0 ? start : save(stateDir, "steps", [start, ...ids]);
}

/** With every id that the cursor stands for. Undefined if it was never made here, or has been removed. */
export function loadCursor(stateDir: string, cursor: string): (Seen & { all: Set<string> }) | undefined {
  const [start = cursor, ...ids] = load(stateDir, "steps", cursor) ?? [];
  const earlier = load(stateDir, "starts", start);
  return earlier && { start, ids, all: new Set(earlier.concat(ids)) };
}

function save(stateDir: string, kind: Kind, words: readonly string[]): string {
  const [folder, text] = [join(stateDir, "cursors", kind), words.join(" ")];
  const name = nameOf(text);
  mkdirSync(folder, { recursive: true });
  replaceFile(join(folder, name), text, { durable: false });
  keepNewest(folder, KEPT[kind]);
  return name;
}

function load(stateDir: string, kind: Kind, name: string): string[] | undefined {
  const path = join(stateDir, "cursors", kind, name);
  const text = readTextIfPresent(path);
  if (text === undefined || nameOf(text) !== name) return undefined;
  ifPresent(() => utimesSync(path, new Date(), new Date()));
  return text.split(" ");
}

function nameOf(text: string): string {
  return digest(text).slice(0, NAME_LENGTH);
}
