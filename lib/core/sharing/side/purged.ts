// A purged comment or reply keeps its lines, without their words, because later events name them in `seen`.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Event, isId, targetOf } from "../../../model/events.ts";
import { readLine } from "../../../model/read-event.ts";
import { serializeEvent } from "../../../model/write-event.ts";
import { appendLines } from "../../../store/append.ts";
import { ifPresent } from "../../../store/files.ts";
import { listStateDirs, rewriteJournal } from "../../../store/journal.ts";
import { listLogFiles, readLogFile } from "../../../store/log-files.ts";
import { contentLines, type LogLine } from "../../../store/log-lines.ts";
import { COMMENTS_DIR } from "../../../store/log-paths.ts";
import { replaceLines } from "../../../store/rewrite.ts";
import { sideStore } from "../../../store/side-store.ts";
import type { Workspace } from "../../workspace.ts";
import type { FiledLine } from "../line-sets.ts";

/** On the side branch, the ids that have been purged, one to a line. Among the unsent logs, those that are still to be. */
export const PURGED_FILE = `${COMMENTS_DIR}/purged`;

const MAX_REMOVALS = 20;

export function idsIn(file: Buffer | undefined): string[] {
  return file?.toString().split(/\s+/).filter(isId) ?? [];
}

export function readOwnPurges(workspace: Workspace): string[] {
  return idsIn(readLogFile(sideStore(workspace), PURGED_FILE));
}

export function addOwnPurge(workspace: Workspace, id: string): void {
  appendLines(sideStore(workspace), PURGED_FILE, [id]);
}

/** The event without its words and its quote, if it holds any of a purged message. */
function scrubEvent(event: Event, purged: ReadonlySet<string>): Event | undefined {
  const blank = { withheld: true, suggestion: undefined, tags: undefined, tag: undefined, untag: undefined } as const;
  if (event.type === "edit" && purged.has(targetOf(event))) return { ...event, ...blank, body: "" };
  if (event.type === "reply" && purged.has(event.id)) return { ...event, ...blank, body: "" };
  if (event.type === "memory" && purged.has(event.id))
    return { ...event, withheld: true, body: "", details: undefined, key: undefined };
  if (event.type === "comment" && purged.has(event.id))
    return { ...event, ...blank, body: "", anchor: { commit: event.anchor.commit } };
  if (event.type === "reanchor" && purged.has(event.thread))
    return { ...event, ...blank, anchor: { commit: event.anchor.commit } };
  return undefined;
}

/** The same line, unless it had words to lose. */
export function scrubLine(line: LogLine, purged: ReadonlySet<string>): LogLine {
  const event = line.reading.kind === "event" ? scrubEvent(line.reading.event, purged) : undefined;
  const [blank = line] = event ? contentLines(Buffer.from(serializeEvent(event))) : [];
  return blank.key === line.key ? line : blank;
}

export function scrubbed(lines: readonly FiledLine[], purged: ReadonlySet<string>): FiledLine[] {
  return lines.map((one) => ({ ...one, line: scrubLine(one.line, purged) }));
}

/** Takes the words out of the unsent logs, and out of the journal and the cache of every work tree. Call it under the lock. */
export function scrubClone(workspace: Workspace, purged: ReadonlySet<string>): void {
  const store = sideStore(workspace);
  const scrub = (lines: LogLine[]): LogLine[] => lines.map((line) => scrubLine(line, purged));
  for (const { path } of listLogFiles(store))
    if (contentLines(readLogFile(store, path)).some((line) => scrubLine(line, purged) !== line))
      replaceLines(store, path, scrub);

  for (const stateDir of listStateDirs(workspace.commonDir)) {
    rewriteJournal(stateDir, (line) => {
      const reading = readLine(line);
      const event = reading.kind === "event" && scrubEvent(reading.event, purged);
      return event ? serializeEvent(event) : line;
    });
    // An editor's extension keeps a cache of its own, one folder down.
    for (const name of ["", ...(ifPresent(() => readdirSync(stateDir)) ?? [])])
      removeCache(join(stateDir, name, "cache"));
  }
}

/** Readers take no lock, so a watcher may be filling it meanwhile. Node's own retries do not list the folder again. */
function removeCache(folder: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      ifPresent(() => rmSync(folder, { recursive: true, force: true }));
      return;
    } catch (error) {
      if (attempt === MAX_REMOVALS) throw error;
    }
  }
}
