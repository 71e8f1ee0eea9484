import { addTo } from "../../model/collections.ts";
import { saySame } from "../../model/event-set.ts";
import type { Event } from "../../model/events.ts";
import { toCanonicalJson } from "../../model/json.ts";
import { isHalfLine, type LogLine, splitLines } from "../../store/log-lines.ts";
import type { StoredFile } from "../read/snapshot.ts";
import type { Finding } from "./finding.ts";

const MAX_FINDINGS_A_FILE = 20;
const FIX = "Run `margin check --fix`.";

export interface ScannedFile {
  path: string;
  lines: LogLine[];
}

export function scan({ path, bytes }: StoredFile): ScannedFile {
  return { path, lines: splitLines(bytes).filter(({ reading }) => reading.kind !== "blank") };
}

/**
 * What `--fix` clears. A line that is in two files of a log is no duplicate: if one branch dropped it from the main
 * file while another compacted the part away, their merge would have it nowhere.
 */
export function findUntidy({ path, lines }: ScannedFile): Finding[] {
  const keys = new Set<string>();
  const marker = lines.find(({ reading }) => reading.kind === "conflict-marker");
  const repeats = lines.filter(
    ({ reading, key }) => reading.kind !== "conflict-marker" && (keys.has(key) || !keys.add(key)),
  );
  const findings: Finding[] = [];
  if (marker) {
    const message = "conflict markers are left in it";
    findings.push({ code: "conflict-marker", level: "error", path, line: marker.number, message, hint: FIX });
  }
  findings.push(...findHalfLine({ path, lines }));
  if (repeats[0]) {
    const message = repeats.length === 1 ? "this line is repeated" : `${repeats.length} lines are repeated`;
    findings.push({ code: "duplicate-line", level: "warning", path, line: repeats[0].number, message, hint: FIX });
  }
  return findings;
}

export function findHalfLine({ path, lines }: ScannedFile): Finding[] {
  const half = lines.find(isHalfLine);
  const message = "this line breaks off, as when its writer is killed";
  return half ? [{ code: "half-line", level: "warning", path, line: half.number, message, hint: FIX }] : [];
}

/** Leaves half lines to `findHalfLine`, unless the file is one that `--fix` cannot change. */
export function findUnread({ path, lines }: ScannedFile, { isFixable = true } = {}): Finding[] {
  const unreadable: Finding[] = [];
  let newer: Finding | undefined;
  for (const { number: line, reading } of lines.filter((one) => !(isFixable && isHalfLine(one)))) {
    if (reading.kind === "newer") {
      const message = `an event of ${reading.reason}`;
      newer ??= { code: "newer-event", level: "warning", path, line, message, hint: "Upgrade git-margin." };
    } else if (reading.kind === "unreadable" && unreadable.length <= MAX_FINDINGS_A_FILE) {
      const isLast = unreadable.length === MAX_FINDINGS_A_FILE;
      const message = isLast
        ? "more lines cannot be read from here on"
        : `this line cannot be read, because ${reading.reason}`;
      const hint = "Repair or remove such a line by hand. margin never drops a whole line that it cannot read.";
      unreadable.push({ code: "unreadable-line", level: "error", path, line, message, hint });
    }
  }
  return newer ? [...unreadable, newer] : unreadable;
}

interface StoredEvent {
  event: Event;
  path: string;
  line: number;
}

function eventsById(files: readonly ScannedFile[]): Map<string, StoredEvent[]> {
  const events = new Map<string, StoredEvent[]>();
  for (const { path, lines } of files) {
    for (const { number: line, reading } of lines) {
      if (reading.kind === "event") addTo(events, reading.event.id, { event: reading.event, path, line });
    }
  }
  return events;
}

export function findClashes(files: readonly ScannedFile[]): Finding[] {
  return [...eventsById(files)].flatMap(([id, all]): Finding[] => {
    // An imported copy agrees with any event of its type, so the others are compared with an original.
    const first = all.find(({ event }) => event.origin?.version === undefined) ?? all[0];
    const rival = all.find((other) => first && other !== first && !saySame(first.event, other.event));
    if (!first || !rival) return [];
    const message = `the id ${id} has other contents at ${first.path}:${first.line}`;
    const hint = "Keep the line that was written first, and make the change with `margin edit`.";
    return [{ code: "id-clash", level: "error", path: rival.path, line: rival.line, id, message, hint }];
  });
}

/** Events of `before` that `now` lacks or has changed. Moving one to another file, as compaction does, is neither. */
export function findLosses(before: readonly ScannedFile[], now: readonly ScannedFile[], base: string): Finding[] {
  const keys = new Set(now.flatMap(({ lines }) => lines.map(({ key }) => key)));
  const current = eventsById(now);
  const hint = `Restore it with \`margin merge --force ${base}\`. To take a comment back, use \`margin delete\`.`;
  return before.flatMap(({ path, lines }) =>
    lines.flatMap(({ reading, key }): Finding[] => {
      if ((reading.kind !== "event" && reading.kind !== "newer") || keys.has(key)) return [];
      // The base may repeat it.
      keys.add(key);
      const id = reading.event?.id;
      const what = reading.kind === "event" ? `the ${reading.event.type} ${id}` : `an event of ${reading.reason}`;
      const heirs = current.get(id ?? "") ?? [];
      const [heir] = heirs;
      if (!heir)
        return [
          { code: "removed-event", level: "error", path, id, message: `${what} was removed since ${base}`, hint },
        ];
      const original = toCanonicalJson(reading.event);
      if (heirs.some(({ event }) => toCanonicalJson(event) === original)) return [];
      const message = `${what} was altered since ${base}`;
      const undo = "Put the line back as it was, and make the change with `margin edit`.";
      return [{ code: "altered-event", level: "error", path: heir.path, line: heir.line, id, message, hint: undo }];
    }),
  );
}
