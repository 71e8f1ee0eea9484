import { isAscii, isUtf8 } from "node:buffer";
import type { Event, OpaqueEvent } from "../model/events.ts";
import { toUtf8 } from "../model/log-encoding.ts";
import { type LineReading, readLine } from "../model/read-event.ts";

export interface SkippedLine {
  /** From 1. */
  line: number;
  kind: "newer" | "unreadable";
  reason: string;
  /** It is the start of a line that a killed writer left. */
  isHalf?: boolean;
}

export interface ParsedLog {
  events: (Event | OpaqueEvent)[];
  skipped: SkippedLine[];
}

const NEWLINE = 0x0a;

/** Calls `visit` with what each line holds, its number from 1, and where it lies in `toUtf8(file)`. */
export function forEachLine(
  file: Buffer,
  visit: (reading: LineReading, line: number, start: number, end: number) => void,
): void {
  const bytes = toUtf8(file);
  const ascii = isAscii(bytes);
  const valid = ascii || isUtf8(bytes);
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const newline = bytes.indexOf(NEWLINE, start);
    const end = newline < 0 ? bytes.length : newline;
    const reading: LineReading =
      valid || isUtf8(bytes.subarray(start, end))
        ? readLine(bytes.toString(ascii ? "latin1" : "utf8", start, end))
        : readMisencoded(bytes.toString("latin1", start, end));
    visit(reading, line, start, end);
    start = end + 1;
  }
}

/** Half a line can end within a character. */
function readMisencoded(line: string): LineReading {
  const reading = readLine(line);
  return reading.kind === "unreadable" && reading.isHalf ? reading : { kind: "unreadable", reason: "it is not UTF-8" };
}

export function parseLog(bytes: Buffer): ParsedLog {
  const log: ParsedLog = { events: [], skipped: [] };
  forEachLine(bytes, (reading, line) => {
    if ((reading.kind === "event" || reading.kind === "newer") && reading.event) log.events.push(reading.event);
    if (reading.kind === "newer" || reading.kind === "unreadable") {
      const isHalf = reading.kind === "unreadable" && reading.isHalf;
      log.skipped.push({ line, kind: reading.kind, reason: reading.reason, isHalf });
    }
  });
  return log;
}
