import { accessSync, closeSync, constants, fstatSync, fsyncSync, openSync, readSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { MarginError } from "../model/errors.ts";
import { ID_LENGTH } from "../model/events.ts";
import { utf16EncodingOf } from "../model/log-encoding.ts";
import { EVENT_START } from "../model/read-event.ts";
import { ifPresent, prepareToWrite, statIfPresent, syncFolder } from "./files.ts";

const APPEND = constants.O_RDWR | constants.O_APPEND | constants.O_CREAT | (constants.O_NOFOLLOW ?? 0);
const NEWLINE = Buffer.from("\n");
const MAX_ATTEMPTS = 20;
/** Every line starts alike up to its id. */
const ID_END = EVENT_START.length + ID_LENGTH;

/** Bytes that this process added to the end of a file. */
export interface Appended {
  path: string;
  /** Whether it made the file too. */
  isNew: boolean;
  inode: number;
  start: number;
  end: number;
}

/**
 * Adds whole lines to a file under `root`, and returns once they are on disk. What was written, even by a call that
 * fails, is noted in `written` for `takeBack`.
 *
 * It is safe without the lock: the lines go out in one write in append mode. And if git or a rewrite has put another
 * file at that path by the time they are written, they are written again to that one.
 */
export function appendLines(root: string, file: string, lines: readonly string[], written: Appended[] = []): void {
  appendBytes(root, file, Buffer.from(`${lines.join("\n")}\n`), written);
}

/** Like `appendLines`, for lines that need not be UTF-8. */
export function appendBytes(root: string, file: string, bytes: Buffer, written: Appended[] = []): void {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    if (tryAppend(prepareToWrite(root, file), bytes, written)) return;
  }
  throw new MarginError("failure", `'${file}' keeps changing during the write`, {
    hint: "Let git finish, and try again.",
  });
}

/** Throws if permissions or a symlink would stop an append. The folder must be writable too, for `takeBack`. */
export function checkWritable(root: string, file: string): void {
  const path = prepareToWrite(root, file);
  for (const target of [dirname(path), path]) ifPresent(() => accessSync(target, constants.W_OK));
}

/** Whether UTF-8 may follow what the file holds. */
export function takesUtf8(root: string, file: string): boolean {
  return peek(join(root, file), (descriptor) => utf16EncodingOf(readAt(descriptor, 0, 2))) === undefined;
}

/** Whether a file holds something after its last line feed. */
export function endsInMidLine(path: string): boolean {
  return peek(path, (descriptor) => isMidLine(descriptor, fstatSync(descriptor).size)) ?? false;
}

function isMidLine(descriptor: number, offset: number): boolean {
  return offset > 0 && !readAt(descriptor, offset - 1, offset).equals(NEWLINE);
}

/** Undefined unless there is a regular file at the path. */
function peek<Result>(path: string, read: (descriptor: number) => Result): Result | undefined {
  const descriptor = statIfPresent(path)?.isFile() ? ifPresent(() => openSync(path, "r")) : undefined;
  if (descriptor === undefined) return undefined;
  try {
    return read(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function tryAppend(path: string, bytes: Buffer, written: Appended[]): boolean {
  const isNew = !statIfPresent(path);
  // A checkout can remove the folder that was just made.
  const descriptor = ifPresent(() => openSync(path, APPEND));
  if (descriptor === undefined) return false;
  try {
    const { ino: inode, size: start } = fstatSync(descriptor);
    const payload = bytesToAdd(descriptor, start, bytes);
    const appended = { path, isNew, inode, start, end: start };
    written.push(appended);
    // A short write means a full disk, and the next write throws that error.
    while (appended.end - start < payload.length) appended.end += writeSync(descriptor, payload, appended.end - start);
    fsyncSync(descriptor);
    if (start === 0) syncFolder(dirname(path));
    // The name is checked before the lines, because `takeBack` renames a file before it cuts it short.
    return statIfPresent(path)?.ino === inode && holdsLines(descriptor, start, bytes);
  } finally {
    closeSync(descriptor);
  }
}

/** What to write after a file that may end in mid-line. */
function bytesToAdd(descriptor: number, size: number, bytes: Buffer): Buffer {
  if (bytes.length === 0 || !isMidLine(descriptor, size)) return bytes;
  const tailStart = Math.max(0, size - bytes.indexOf(NEWLINE) - 1);
  const tail = readAt(descriptor, tailStart, size);
  const torn = tail.subarray(tail.lastIndexOf(NEWLINE) + 1);
  // When the torn line is the start of our own, as in finishing an interrupted batch, completing it leaves no debris.
  const isOurs = torn.length >= ID_END && bytes.subarray(0, torn.length).equals(torn);
  return isOurs ? bytes.subarray(torn.length) : Buffer.concat([NEWLINE, bytes]);
}

/** If another writer came between, it may have died in mid-line and left our first line glued to its half. */
function holdsLines(descriptor: number, start: number, bytes: Buffer): boolean {
  if (bytes.length === 0) return true;
  // A first line that we completed begins before `start`.
  const from = Math.max(0, start - bytes.indexOf(NEWLINE) - 1);
  const region = readAt(descriptor, from, fstatSync(descriptor).size);
  return (
    (from === 0 && region.subarray(0, bytes.length).equals(bytes)) || region.includes(Buffer.concat([NEWLINE, bytes]))
  );
}

function readAt(descriptor: number, start: number, end: number): Buffer {
  const buffer = Buffer.alloc(Math.max(0, end - start));
  return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
}
