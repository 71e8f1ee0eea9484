import { toUtf8 } from "./log-encoding.ts";

// Lines are handled as Latin-1 strings, one character to a byte, so that invalid UTF-8 comes out as it went in.
const UTF8_BOM = /^\xEF\xBB\xBF/;
const FINAL_CRS = /(?<!\r)\r+$/;
const LINE_FEED = 0x0a;
const OPENING_BRACE = 0x7b;
/** Each is searched for in our whole file; with more, splitting the files is quicker. */
const MOST_APPENDED = 50;

interface Line {
  /** Without the line feed. */
  bytes: string;
  /** Equal for two lines that differ only in what editors and `core.autocrlf` add. */
  key: string;
}

interface Log {
  lines: Line[];
  keys: Set<string>;
  endsMidLine: boolean;
}

/** What makes two lines, read as Latin-1, the same. */
export function lineKey(bytes: string): string {
  // Looking for final CRs reads the whole line, and few lines have any.
  return (bytes.endsWith("\r") ? bytes.replace(FINAL_CRS, "") : bytes).replace(UTF8_BOM, "");
}

/**
 * Merges two versions of a log as sets of lines: ours in order, then theirs that are new.
 * A line that one side removed since the base stays removed, which is what makes cherry-pick and revert exact.
 */
export function mergeLines(baseFile: Uint8Array, ourFile: Uint8Array, theirFile: Uint8Array): Uint8Array {
  return (
    mergeAppends(asBuffer(baseFile), asBuffer(ourFile), asBuffer(theirFile)) ?? mergeSets(baseFile, ourFile, theirFile)
  );
}

/** The usual merge, in which both sides only added a few plain lines, needs no look at the lines of the base. */
function mergeAppends(base: Buffer, ours: Buffer, theirs: Buffer): Buffer | undefined {
  const isAppended = (side: Buffer): boolean => side.at(-1) === LINE_FEED && side.subarray(0, base.length).equals(base);
  if (base[0] !== OPENING_BRACE || ![base, ours, theirs].every(isAppended)) return undefined;
  const added = new Set(theirs.toString("latin1", base.length).split("\n").slice(0, -1));
  const isNew = (line: string): boolean => line === lineKey(line) && !ours.includes(line, 0, "latin1");
  if (added.size > MOST_APPENDED || ![...added].every(isNew)) return undefined;
  return Buffer.concat([ours, Buffer.from([...added, ""].join("\n"), "latin1")]);
}

function asBuffer(file: Uint8Array): Buffer {
  return Buffer.from(file.buffer, file.byteOffset, file.length);
}

function mergeSets(baseFile: Uint8Array, ourFile: Uint8Array, theirFile: Uint8Array): Uint8Array {
  const base = splitLog(baseFile);
  const ours = splitLog(ourFile);
  const theirs = splitLog(theirFile);
  const removed = new Set([...removedKeys(base, ours), ...removedKeys(base, theirs)]);

  const merged = ours.lines.filter((line) => !removed.has(line.key)).map((line) => line.bytes);
  const taken = new Set(ours.keys);
  for (const { bytes, key } of theirs.lines) {
    if (taken.has(key) || removed.has(key)) continue;
    taken.add(key);
    // Their byte order mark would land in the middle of the file.
    merged.push(bytes.replace(UTF8_BOM, ""));
  }
  return Buffer.from([...merged, ""].join("\n"), "latin1");
}

function removedKeys(base: Log, side: Log): string[] {
  return isCutOff(base, side) ? [] : [...base.keys].filter((key) => !side.keys.has(key));
}

/** Whether a side is the base cut off in the middle of a line. That is damage, so the rest does not count as removed. */
function isCutOff(base: Log, side: Log): boolean {
  const last = side.lines.length - 1;
  const isOriginal = (line: Line, index: number): boolean => {
    const original = base.lines[index]?.key;
    return index < last ? original === line.key : original !== line.key && original?.startsWith(line.key) === true;
  };
  return side.endsMidLine && side.lines.every(isOriginal);
}

function splitLog(file: Uint8Array): Log {
  const pieces = toUtf8(asBuffer(file)).toString("latin1").split("\n");
  const endsMidLine = pieces.at(-1)?.replace(UTF8_BOM, "") !== "";
  if (!endsMidLine) pieces.pop();
  const lines = pieces.map((bytes) => ({ bytes, key: lineKey(bytes) }));
  return { lines, keys: new Set(lines.map((line) => line.key)), endsMidLine };
}
