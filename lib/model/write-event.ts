import { invalidInput } from "./errors.ts";
import { asStored } from "./events/comment.ts";
import type { Event } from "./events.ts";
import { toSafeJson } from "./json.ts";
import { exceeds, formatSize, LIMITS } from "./limits.ts";
import { readEvent } from "./read-event.ts";

/** People read these lines in diffs, so who said what comes first and the bulky anchor last. */
const LEADING_KEYS = [
  "v",
  "id",
  "type",
  "by",
  "body",
  "at",
  "document",
  "thread",
  "target",
  "relation",
  "status",
  "verdict",
];
const TRAILING_KEYS = ["seen", "anchor", "files", "signature"];

function rank(key: string): number {
  const leading = LEADING_KEYS.indexOf(key);
  return leading >= 0 ? leading : LEADING_KEYS.length + 1 + TRAILING_KEYS.indexOf(key);
}

/** The log line of an event, without its line end. Refuses what a reader would skip. */
export function serializeEvent(event: Event): string {
  const stored = asStored(event) as object;
  const reading = readEvent(stored);
  if (reading.kind === "unreadable" || reading.kind === "newer")
    throw invalidInput(`cannot store this ${event.type}: ${reading.reason}`);
  const fields = Object.entries(stored).sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1));
  const line = toSafeJson(Object.fromEntries(fields));
  if (exceeds(line, LIMITS.logLine)) {
    throw invalidInput(`the event is over the limit of ${formatSize(LIMITS.logLine)} for a log line`, "Shorten it.");
  }
  return line;
}
