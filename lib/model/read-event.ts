import { WHOLE_BRANCH } from "./anchor.ts";
import { BRANCH_COMMENT, COMMENT } from "./events/comment.ts";
import {
  EVENT_TYPES,
  type Event,
  FOLLOW_UP,
  FORMAT_VERSION,
  isAuthor,
  OPTIONAL_TEXT,
  type OpaqueEvent,
} from "./events.ts";
import { exceeds, formatSize, LIMITS } from "./limits.ts";
import { isId } from "./rules.ts";
import { isRecord, isString, misfitFinder, optional, shape } from "./shapes.ts";

export type LineReading =
  | { kind: "event"; event: Event }
  | { kind: "blank" | "conflict-marker" }
  | { kind: "newer"; reason: string; event: OpaqueEvent | undefined }
  | { kind: "unreadable"; reason: string; isHalf?: true };

function isTime(value: unknown): value is string {
  // The zone is required: without it, clones in different zones would break ties differently.
  return (
    isString(value) && /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/.test(value) && !Number.isNaN(Date.parse(value))
  );
}

const base = {
  id: isId,
  by: isAuthor,
  at: isTime,
  run: OPTIONAL_TEXT,
  origin: optional(shape({ system: isString, id: isString, url: OPTIONAL_TEXT, version: OPTIONAL_TEXT })),
};

const MISFIT_FINDERS = new Map(
  Object.entries(EVENT_TYPES).map(([type, { fields }]) => [type, misfitFinder({ ...base, ...fields })]),
);

MISFIT_FINDERS.set(BRANCH_COMMENT, misfitFinder({ ...base, ...COMMENT.fields, document: () => true }));

export const EVENT_START = '{"v":1,"id":"';
const HALF_LINE: LineReading = {
  kind: "unreadable",
  reason: "it breaks off, as when its writer is killed",
  isHalf: true,
};

/** Reads one line of a log, without its line end. */
export function readLine(line: string): LineReading {
  if (exceeds(line, LIMITS.logLine)) return unreadable(`it is over the limit of ${formatSize(LIMITS.logLine)}`);
  // Also drops a byte order mark, which a merge can leave at the start of any line.
  const trimmed = line.trim();
  if (trimmed === "") return { kind: "blank" };
  if (trimmed[0] !== "{" && /^(?:<{7,}|\|{7,}|={7,}|>{7,})(?: |$)/.test(trimmed)) return { kind: "conflict-marker" };
  let value: unknown;
  try {
    value = JSON.parse(trimmed);
  } catch (error) {
    return breaksOff(trimmed, String(error)) ? HALF_LINE : unreadable("it is not valid JSON");
  }
  return readEvent(value);
}

/** A line that was spoilt by hand goes wrong before its end. */
function breaksOff(line: string, syntaxError: string): boolean {
  if (!EVENT_START.startsWith(line.slice(0, EVENT_START.length))) return false;
  const position = /at position (\d+)/.exec(syntaxError)?.[1];
  return position === undefined ? syntaxError.includes("end of JSON") : Number(position) >= line.length;
}

export function readEvent(value: unknown): LineReading {
  if (!isRecord(value) || !Number.isInteger(value.v)) return unreadable("it is not an event");
  if (Number(value.v) > FORMAT_VERSION) return newer(value, `format version ${value.v}`);
  if (value.v !== FORMAT_VERSION || !isString(value.type)) return unreadable("it is not an event");
  const findMisfit = MISFIT_FINDERS.get(value.type);
  if (!findMisfit) return newer(value, `unknown type '${value.type.slice(0, 40)}'`);
  const misfit = findMisfit(value);
  if (misfit !== undefined) return unreadable(`its field '${misfit}' is missing or invalid`);
  const event = value.type === BRANCH_COMMENT ? { ...value, type: "comment", document: WHOLE_BRANCH } : value;
  return { kind: "event", event: event as unknown as Event };
}

function unreadable(reason: string): LineReading {
  return { kind: "unreadable", reason };
}

function newer({ id, at, thread, seen }: Record<string, unknown>, reason: string): LineReading {
  const hasPlace = isId(id) && isTime(at) && isId(thread) && FOLLOW_UP.seen(seen);
  return {
    kind: "newer",
    reason,
    event: hasPlace ? { type: "opaque", id, at, thread, seen: seen as string[] } : undefined,
  };
}
