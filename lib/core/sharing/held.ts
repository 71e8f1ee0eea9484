// A sync holds back the events that were written on another branch, and the resolve of a suggestion whose edit is not
// committed. The journal records the branch and the edit.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isSameFile, listCommits } from "../../git/commits.ts";
import type { Head } from "../../git/head.ts";
import { findCommit, readBlobs } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import type { Event } from "../../model/events.ts";
import { lineKey } from "../../model/merge-lines.ts";
import { readLine } from "../../model/read-event.ts";
import { prepareToWrite, replaceFile } from "../../store/files.ts";
import { type JournalEntry, readJournal, recordIntent } from "../../store/journal.ts";
import { readLogFile } from "../../store/log-files.ts";
import { textOfLine } from "../../store/log-lines.ts";
import { documentOfLog, logOfFile } from "../../store/log-paths.ts";
import type { Layout } from "../../store/setup-files.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import type { Workspace } from "../workspace.ts";
import { showsEdit } from "../write/edit-marks.ts";
import { newId } from "../write/ids.ts";
import { bringLines } from "./bring-lines.ts";
import { eventsOf, type FiledLine, idOf, LineSets } from "./line-sets.ts";
import { countRemarks } from "./remark-counts.ts";
import { toRemarks } from "./remarks.ts";
import type { Uncommitted } from "./uncommitted.ts";

export interface Journaled {
  entry: JournalEntry;
  line: string;
  event: Event;
}

export interface Held extends FiledLine {
  entry: JournalEntry;
  /** The branch or commit that it was written on, or the file whose change it waits for. */
  reason: { place: string; isBranch: boolean } | { file: string };
}

/** By id. An event that was written twice, as by `recover`, belongs where it was written last. */
export function readJournaled(stateDir: string): Map<string, Journaled> {
  const journaled = new Map<string, Journaled>();
  for (const entry of readJournal(stateDir)) {
    for (const line of entry.lines) {
      const reading = readLine(line);
      if (reading.kind === "event") journaled.set(reading.event.id, { entry, line, event: reading.event });
    }
  }
  return journaled;
}

/** Those written on another branch, unless HEAD contains the commit that they were written on. */
export async function writtenElsewhere(
  { git }: Workspace,
  head: Head,
  all: readonly Journaled[],
): Promise<Journaled[]> {
  const others = all.filter(({ entry }) => entry.branch !== head.branch);
  const commits = [...new Set(others.flatMap(({ entry }) => entry.commit ?? []))];
  const unmerged = new Set(commits.length === 0 ? [] : await listCommits(git, [...commits, "^HEAD"]));
  return others.filter(({ entry }) => unmerged.has(entry.commit ?? ""));
}

/** For a resolve that `apply` wrote: the file that lacks its edit, in a commit or else in the work tree. */
export async function findMissingEdit(
  { root, git }: Workspace,
  { entry, event }: Journaled,
  commit?: string,
): Promise<string | undefined> {
  if (event.type !== "status" || event.status !== "resolved" || !entry.edits) return undefined;
  const own = entry.edits.filter(({ path }) => path === documentOfLog(entry.log));
  for (const edit of own.length > 0 ? own : entry.edits) {
    const file = findInside(root, edit.path);
    const [contents] = commit
      ? await readBlobs(git, [`${commit}:${edit.path}`])
      : [file?.stats.isFile() ? readFileSync(file.realPath) : undefined];
    const isShown = contents && showsEdit(contents, edit);
    // If its lines have been edited again, assume that the edit is there as long as the file has changed at all.
    const versions = [entry.commit ?? "", ...(commit ? [commit] : [])];
    if (!(isShown ?? !(await isSameFile(git, edit.path, versions)))) return edit.path;
  }
  return undefined;
}

export async function findHeld(workspace: Workspace, head: Head, added: readonly FiledLine[]): Promise<Held[]> {
  if (added.length === 0 || head.commit === undefined) return [];
  const journal = readJournaled(workspace.stateDir);
  const journaled = added.flatMap((line) => journal.get(idOf(line)) ?? []);
  const reasons = new Map<string, Held["reason"]>();
  const strays = await writtenElsewhere(workspace, head, journaled);
  for (const [branch, own] of groupBy(strays, ({ entry }) => entry.branch)) {
    const tip = branch && (await findCommit(workspace.git, `refs/heads/${branch}`));
    // If its own branch has committed it, the copy here was brought on purpose, by `margin merge` or a squash.
    const copies = new Set(tip ? (await new LineSets(workspace).only([tip], [head.commit])).map(idOf) : []);
    for (const { entry, event } of own.filter((one) => !copies.has(one.event.id))) {
      reasons.set(event.id, { place: branch ?? `commit ${entry.commit?.slice(0, 8)}`, isBranch: Boolean(tip) });
    }
  }
  for (const one of journaled.filter(({ event }) => !reasons.has(event.id))) {
    const file = await findMissingEdit(workspace, one, head.commit);
    if (file !== undefined) reasons.set(one.event.id, { file });
  }
  return added.flatMap((line) => {
    const { entry, event } = journal.get(idOf(line)) ?? {};
    // A reply stays with its thread.
    const reason = event && (reasons.get(event.id) ?? ("thread" in event ? reasons.get(event.thread) : undefined));
    return entry && reason ? [{ ...line, entry, reason }] : [];
  });
}

export function warnOfHeld({ warn }: Workspace, held: readonly Held[]): void {
  for (const own of groupBy(held, ({ reason }) => JSON.stringify(reason)).values()) {
    const reason = own[0]?.reason ?? { file: "" };
    const what = countRemarks(toRemarks(eventsOf(own)));
    if ("file" in reason) {
      const which = own.length === 1 ? "the resolve of a suggestion" : `the resolves of ${own.length} suggestions`;
      const message = `held back ${which}, because the change to ${reason.file} is not committed. Commit it, then run \`margin sync --all\`. If you have undone it, run \`margin reopen\`.`;
      warn({ level: "warning", message, path: reason.file });
    } else {
      const there = reason.isBranch ? `Switch to ${reason.place} and sync there, or commit` : "Commit";
      const ifRefused = reason.isBranch
        ? " If git refuses to switch, run `git restore .comments` first, and `margin recover` there."
        : "";
      const message = `held back ${what} written on ${reason.place}, which is not part of this branch. ${there} .comments/ yourself to share that here.${ifRefused}`;
      warn({ level: "warning", message });
    }
  }
}

/** Runs `work` with the held lines out of the work tree. Call it under the lock. After a kill, a write restores them. */
export async function withoutHeld<Result>(
  { root, stateDir }: Workspace,
  layout: Layout,
  { held, files }: { held: readonly Held[]; files: Uncommitted["files"] },
  work: () => Promise<Result>,
): Promise<Result> {
  const intents = [...groupBy(held, ({ entry }) => entry.branch).values()].map((own) => {
    const entries = own.map(({ entry, path, line }) => ({
      ...entry,
      log: logOfFile(path),
      lines: [textOfLine(line)],
    }));
    return recordIntent(stateDir, newId(), { entries, documents: [] });
  });
  const [keys, logs] = [new Set(held.map(({ line }) => line.key)), new Set(held.map(({ path }) => logOfFile(path)))];
  try {
    for (const { path } of files.filter((file) => logs.has(logOfFile(file.path)))) {
      const lines = readLogFile(root, path)?.toString("latin1").split("\n") ?? [];
      const rest = lines.filter((line) => !keys.has(lineKey(line)));
      if (rest.length === lines.length) continue;
      if (rest.join("") === "") rmSync(join(root, path));
      else replaceFile(prepareToWrite(root, path), Buffer.from(rest.join("\n"), "latin1"));
    }
    return await work();
  } finally {
    bringLines(root, layout, held);
    for (const intent of intents) intent.finish();
  }
}
