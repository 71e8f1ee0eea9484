import { readFileSync } from "node:fs";
import { setImmediate as letTimersRun } from "node:timers/promises";
import type { Settings } from "../git/settings.ts";
import { invalidInput, toMarginError } from "../model/errors.ts";
import { type Appended, appendLines, takeBack, takesUtf8 } from "../store/append.ts";
import { ifPresent, prepareToWrite, replaceFile } from "../store/files.ts";
import { appendToJournal, type Intent, type JournalEntry, recordIntent, unfinishedIntents } from "../store/journal.ts";
import { withWriteLock } from "../store/lock.ts";
import { filesOfLog, readLogFile } from "../store/log-files.ts";
import { PART_NAME_LENGTH, partPathFor } from "../store/log-paths.ts";
import { newId } from "./ids.ts";
import { setUpForWriting } from "./setup.ts";
import type { Workspace } from "./workspace.ts";

export interface DocumentChange {
  path: string;
  before: Uint8Array;
  after: Uint8Array;
}

/**
 * The one way that events reach the logs. It is all or nothing: a failure takes back what was written, and a write that
 * is killed halfway is completed by the next one.
 */
export async function write(
  workspace: Workspace,
  settings: Settings,
  entries: JournalEntry[],
  documents: readonly DocumentChange[] = [],
): Promise<void> {
  const { root, stateDir } = workspace;
  await withWriteLock(stateDir, async () => {
    await setUpForWriting(workspace, settings);
    for (const intent of unfinishedIntents(stateDir)) await complete(workspace, intent);

    const replaced: DocumentChange[] = [];
    const written: Appended[] = [];
    let intent: Intent | undefined;
    try {
      // Documents go first: a crash may leave a thread open over its applied suggestion, but never resolved without it.
      for (const change of documents) replaced.push(replaceDocument(root, change));
      const isSingleLine = entries.length === 1 && entries[0]?.lines.length === 1;
      if (!isSingleLine) intent = recordIntent(stateDir, newId(), entries);
      await appendEntries(workspace, entries, written);
    } catch (error) {
      if (takeBack(written)) {
        intent?.finish();
        for (const { path, before, after } of replaced) replaceDocument(root, { path, before: after, after: before });
      }
      throw error;
    }
    keepCopy(workspace, entries);
    intent?.finish();
  });
}

async function appendEntries(
  workspace: Workspace,
  entries: readonly JournalEntry[],
  written?: Appended[],
): Promise<void> {
  for (const [index, { log, lines }] of entries.entries()) {
    const file = takesUtf8(workspace.root, log) ? log : partPathFor(log, newId(PART_NAME_LENGTH));
    appendLines(workspace.root, file, lines, written);
    workspace.progress("Writing", index + 1, entries.length);
    // The lock is kept fresh by a timer.
    await letTimersRun();
  }
}

async function complete(workspace: Workspace, { entries, finish }: Intent): Promise<void> {
  const { root } = workspace;
  const missing = entries.map((entry) => {
    const present = new Set(
      filesOfLog(root, entry.log).flatMap((file) => readLogFile(root, file)?.toString().split(/\r?\n/) ?? []),
    );
    return { ...entry, lines: entry.lines.filter((line) => !present.has(line)) };
  });
  await appendEntries(
    workspace,
    missing.filter(({ lines }) => lines.length > 0),
  );
  keepCopy(workspace, entries);
  finish();
}

function keepCopy({ stateDir, warn }: Workspace, entries: readonly JournalEntry[]): void {
  try {
    if (entries.length > 0) appendToJournal(stateDir, entries);
  } catch (error) {
    warn({ level: "warning", message: `saved, but without a copy in the journal: ${toMarginError(error).message}` });
  }
}

function replaceDocument(root: string, change: DocumentChange): DocumentChange {
  const path = prepareToWrite(root, change.path);
  if (!ifPresent(() => readFileSync(path))?.equals(change.before)) {
    throw invalidInput(`document '${change.path}' changed in the meantime`, "Try again.");
  }
  replaceFile(path, change.after);
  return change;
}
