import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readHead } from "../../git/head.ts";
import { blobIdOf } from "../../git/objects.ts";
import type { Settings } from "../../git/settings.ts";
import { invalidInput, toMarginError } from "../../model/errors.ts";
import { type Appended, appendLines, checkWritable } from "../../store/append.ts";
import { ifPresent, prepareToWrite, replaceFile } from "../../store/files.ts";
import {
  appendToJournal,
  type Intent,
  type JournalEntry,
  recordIntent,
  trimJournal,
  unfinishedIntents,
} from "../../store/journal.ts";
import { linesOfLog, textOfLine } from "../../store/log-lines.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { dropHalfLine, takeBack } from "../../store/rewrite.ts";
import { type AnyLayout, saveSideChoice, sideStore } from "../../store/side-store.ts";
import { isSideLayout } from "../read/side.ts";
import type { Workspace } from "../workspace.ts";
import { chooseTargets } from "./append-target.ts";
import { newId } from "./ids.ts";
import { setUpForWriting } from "./setup.ts";
import { stepByStep, whileLocked } from "./write-lock.ts";

export interface DocumentChange {
  path: string;
  before: Uint8Array;
  after: Uint8Array;
}

/**
 * The one way that new events reach the logs. It is all or nothing: a failure takes back what was written, and a write
 * that is killed halfway is completed by the next one.
 */
export async function write(
  workspace: Workspace,
  settings: Settings,
  entries: JournalEntry[],
  documents: readonly DocumentChange[] = [],
): Promise<void> {
  const { root, stateDir } = workspace;
  await whileLocked(workspace, async () => {
    const layout = isSideLayout(workspace) ? "side" : await setUpForWriting(workspace, settings);
    // Unsent comments must stay readable when the remote's side branch is deleted and pruned.
    if (layout === "side") saveSideChoice(sideStore(workspace), true);
    await completeInterrupted(workspace, layout);

    const replaced: DocumentChange[] = [];
    const written: Appended[] = [];
    const isOneStep = documents.length === 0 && entries.length === 1 && entries[0]?.lines.length === 1;
    const blobs = documents.map(({ path, after }) => ({ path, blob: blobIdOf(after) }));
    const intent = isOneStep ? undefined : recordIntent(stateDir, newId(), { entries, documents: blobs });
    try {
      // Documents go first, so that no thread is ever resolved without its suggestion applied.
      for (const change of documents) replaced.push(replaceDocument(root, change));
      await appendEntries(workspace, layout, entries, written);
    } catch (error) {
      if (takeBack(written)) {
        for (const { path, before, after } of replaced) replaceDocument(root, { path, before: after, after: before });
        intent?.finish();
      } else if (intent) {
        const message = "some of this was written, and the next write will complete it, so do not repeat it";
        workspace.warn({ level: "warning", message });
      }
      throw error;
    }
    keepCopy(workspace, entries);
    intent?.finish();
  });
  await trimJournal(stateDir, () => settledLines(workspace)).catch((error) => {
    workspace.warn({
      level: "warning",
      message: `saved, but could not trim the journal: ${toMarginError(error).message}`,
    });
  });
}

/** Committed so long ago that a reset is not to be expected: git's reflog gives up at the same age. */
async function settledLines({ git }: Workspace): Promise<Set<string>> {
  const { linesAdded } = await import("../../git/commits.ts");
  const revisions = ["--branches", "--remotes", "--tags", "--before=90.days.ago"];
  return new Set((await linesAdded(git, revisions, COMMENTS_DIR, { offline: true })).toString().split("\n"));
}

/** Finishes the writes of processes that died. One that cannot be finished must not hold up all others. */
export async function completeInterrupted(workspace: Workspace, layout: AnyLayout): Promise<void> {
  for (const intent of unfinishedIntents(workspace.stateDir)) {
    await complete(workspace, layout, intent).catch((error) => {
      const message = `could not complete an interrupted write: ${toMarginError(error).message}`;
      workspace.warn({ level: "warning", message });
    });
  }
}

async function complete(
  workspace: Workspace,
  layout: AnyLayout,
  { entries, documents, finish }: Intent,
): Promise<void> {
  const { root } = workspace;
  const missing: JournalEntry[] = [];
  let hasBegun = false;
  await stepByStep(workspace, undefined, entries, (entry) => {
    const present = new Set(linesOfLog(rootOfLogs(workspace, layout), entry.log).map(textOfLine));
    const lines = entry.lines.filter((line) => !present.has(line));
    if (lines.length > 0) missing.push({ ...entry, lines });
    hasBegun ||= lines.length < entry.lines.length;
  });
  // Its first half may be committed on the branch where it began, so it waits for that branch.
  if (layout !== "side" && !hasBegun && entries[0] && entries[0].branch !== (await readHead(workspace)).branch) return;
  const isApplied = documents.every(({ path, blob }) => {
    const contents = ifPresent(() => readFileSync(join(root, path)));
    return contents && blobIdOf(contents) === blob;
  });
  if (hasBegun || isApplied) {
    await appendEntries(workspace, layout, missing);
    keepCopy(workspace, entries);
  }
  finish();
}

async function appendEntries(
  workspace: Workspace,
  layout: AnyLayout,
  entries: readonly JournalEntry[],
  written?: Appended[],
): Promise<void> {
  const logs = entries.map(({ log }) => log);
  const root = rootOfLogs(workspace, layout);
  const targetOf =
    layout === "side" ? (log: string) => log : await chooseTargets(workspace, layout, logs, entries[0]?.commit);
  const appends = entries.map(({ log, lines }) => ({ file: targetOf(log), lines }));
  for (const { file } of appends) checkWritable(root, file);
  await stepByStep(workspace, "Writing", appends, ({ file, lines }) => {
    dropHalfLine(root, file);
    appendLines(root, file, lines, written);
  });
}

function rootOfLogs(workspace: Workspace, layout: AnyLayout): string {
  return layout === "side" ? sideStore(workspace) : workspace.root;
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
