import { mkdirSync, utimes } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MarginError } from "../model/errors.ts";
import { digest, keepNewest } from "./cache.ts";
import { readTextIfPresent, replaceFile, statIfPresent } from "./files.ts";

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

function save(stateDir: string, kind: Kind, ids: readonly string[]): string {
  const text = ids.join(" ");
  const name = nameOf(text);
  const saveIn = (home: string): void => {
    mkdirSync(join(home, kind), { recursive: true, mode: 0o700 });
    replaceFile(join(home, kind, name), text, { durable: false });
    keepNewest(join(home, kind), KEPT[kind]);
  };
  const [usual, spare] = homesOf(stateDir);
  try {
    saveIn(usual);
  } catch {
    // Anyone can write to the temporary folder, so the spare is used only if it is a real folder and our own.
    const stats = statIfPresent(spare);
    if (stats && !(stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid)))
      throw new MarginError("failure", `cannot keep a cursor in ${usual} or ${spare}`, {
        hint: "Set TMPDIR to a folder of your own.",
      });
    saveIn(spare);
  }
  return name;
}

function load(stateDir: string, kind: Kind, name: string): string[] | undefined {
  for (const path of homesOf(stateDir).map((home) => join(home, kind, name))) {
    const text = readTextIfPresent(path);
    if (text === undefined || nameOf(text) !== name) continue;
    // Marking it as used can fail like any write, and then it is only trimmed sooner.
    utimes(path, new Date(), new Date(), () => {});
    return text.split(" ");
  }
  return undefined;
}

/** The spare lets `wait` work where the git directory is read-only, as in an agent's sandbox. */
function homesOf(stateDir: string): [usual: string, spare: string] {
  return [join(stateDir, "cursors"), join(tmpdir(), `margin-cursors-${nameOf(stateDir)}`)];
}

function nameOf(text: string): string {
  return digest(text).slice(0, NAME_LENGTH);
}
