import { join } from "node:path";
import { toUtf8 } from "../model/log-encoding.ts";
import { lineKey } from "../model/merge-lines.ts";
import type { LineReading } from "../model/read-event.ts";
import { statIfPresent } from "./files.ts";
import { filesOfLog, readLogFile } from "./log-files.ts";
import { forEachLine } from "./parse-log.ts";

/** A line as it is stored, for code that moves or compares lines whether or not it understands them. */
export interface LogLine {
  /** From 1. */
  number: number;
  /** As Latin-1, one character to a byte, without the line feed. */
  bytes: string;
  /** Equal for lines that the merge driver takes to be the same. */
  key: string;
  reading: LineReading;
}

export function splitLines(file: Buffer | undefined): LogLine[] {
  const utf8 = toUtf8(file ?? Buffer.alloc(0));
  const lines: LogLine[] = [];
  forEachLine(utf8, (reading, number, start, end) => {
    const bytes = utf8.toString("latin1", start, end);
    lines.push({ number, bytes, key: lineKey(bytes), reading });
  });
  return lines;
}

/** The start of an event and nothing else, as a killed writer leaves it. */
export function isHalfLine({ reading }: LogLine): boolean {
  return reading.kind === "unreadable" && reading.isHalf === true;
}

/** All but blank lines and conflict markers. */
export function contentLines(file: Buffer | undefined): LogLine[] {
  return splitLines(file).filter(({ reading }) => reading.kind !== "blank" && reading.kind !== "conflict-marker");
}

/** The content of a log's main file and parts in the work tree. */
export function linesOfLog(root: string, log: string): LogLine[] {
  const folders = log.split("/").slice(0, -1);
  // A clone's symlink must not steer a read out of the work tree.
  if (!folders.every((_, depth) => statIfPresent(join(root, ...folders.slice(0, depth + 1)))?.isDirectory())) return [];
  return filesOfLog(root, log).flatMap((file) => contentLines(readLogFile(root, file)));
}

/** Events shed a byte order mark and CR. Any other line stays byte for byte. */
export function joinLines(lines: readonly LogLine[]): Buffer {
  const texts = lines.map(({ reading, key, bytes }) => `${reading.kind === "event" ? key : bytes}\n`);
  return Buffer.from(texts.join(""), "latin1");
}

/** Those of `lines` that are not among `known`, each once. */
export function newLines(lines: readonly LogLine[], known: readonly LogLine[]): LogLine[] {
  const keys = new Set(known.map(({ key }) => key));
  return lines.filter(({ key }) => !keys.has(key) && keys.add(key));
}

/** An event's id, which outlasts a change to its line; for anything else, the line. */
export function identityOf({ reading, key }: LogLine): string {
  return reading.kind === "event" ? reading.event.id : key;
}

/** The line as the journal holds it. */
export function textOfLine({ key }: LogLine): string {
  return Buffer.from(key, "latin1").toString();
}
