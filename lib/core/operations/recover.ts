import { linesAdded, listCommits, listStashes } from "../../git/commits.ts";
import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { groupBy } from "../../model/collections.ts";
import { type Author, type Event, threadIdOf } from "../../model/events.ts";
import { readLine } from "../../model/read-event.ts";
import { type JournalEntry, readJournal } from "../../store/journal.ts";
import { contentLines, identityOf } from "../../store/log-lines.ts";
import { COMMENTS_DIR, documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import type { Draft } from "../write/draft.ts";
import type { Operation } from "./operation.ts";

export interface RecoverInput {
  /** Also brings back here what was lost on other branches. */
  all?: boolean;
  dryRun?: boolean;
}

export interface RecoveredEvent {
  id: string;
  /** As in the log: `comment`, `reply`, `status`… */
  type: string;
  threadId: string;
  /** Absent for a memory. */
  documentId?: string;
  author: Author;
  body?: string;
  createdAt: string;
}

export interface RecoverResult {
  /** Oldest first. */
  events: RecoveredEvent[];
  /** The other branches on which something was written and then lost. */
  otherBranches: string[];
}

interface Journaled {
  entry: JournalEntry;
  line: string;
  event: Event;
}

export const recover: Operation<RecoverInput, RecoverResult> = {
  name: "recover",
  summary: "Bring back comments that a reset, a clean or a dropped stash wiped",
  fields: {
    all: { type: "boolean", describe: "Also bring here what was lost on other branches" },
    dryRun: { type: "boolean", describe: "Only show what would come back" },
  },
  async run(draft, { all, dryRun }): Promise<RecoverResult> {
    const { workspace } = draft;
    if (!dryRun) refuseHalfDoneGit(workspace);
    const [lost, head] = await Promise.all([findLost(draft), draft.head()]);
    const commits = [...new Set(lost.flatMap(({ entry }) => entry.commit ?? []))];
    const unmerged = new Set(all || lost.length === 0 ? [] : await listCommits(workspace.git, [...commits, "^HEAD"]));
    // What was written on a commit that led here belongs here, whatever the branch was called then.
    const otherBranch = ({ entry: { branch, commit = "" } }: Journaled): string | undefined =>
      branch !== head.branch && unmerged.has(commit) ? branch : undefined;
    const own = lost.filter((one) => otherBranch(one) === undefined);
    if (!dryRun && own.length > 0) {
      const { write } = await import("../write/write.ts");
      const byLog = [...groupBy(own, ({ entry }) => entry.log)];
      const entries = byLog.map(([log, group]) => ({ log, lines: group.map(({ line }) => line), ...head }));
      await write(workspace, await draft.settings(), entries);
    }
    return { events: own.map(present), otherBranches: [...new Set(lost.flatMap((one) => otherBranch(one) ?? []))] };
  },
};

/** What the journal has, and neither the work tree nor the history of any branch, tag or stash. */
async function findLost({ workspace: { stateDir, git }, logs }: Draft): Promise<Journaled[]> {
  const journaled = new Map<string, Journaled>();
  for (const entry of readJournal(stateDir)) {
    for (const line of entry.lines) {
      const reading = readLine(line);
      if (reading.kind === "event") journaled.set(reading.event.id, { entry, line, event: reading.event });
    }
  }
  const written = new Set(Array.from(journaled.values(), ({ entry }) => entry.log));
  for (const log of await logs.read([...written])) for (const { id } of log.events) journaled.delete(id);
  if (journaled.size === 0) return [];
  const committed = await linesAdded(git, ["--all", ...(await listStashes(git))], COMMENTS_DIR);
  for (const line of contentLines(committed)) journaled.delete(identityOf(line));
  return [...journaled.values()];
}

function present({ entry, event }: Journaled): RecoveredEvent {
  const { id, type, by, at } = event;
  const named = event.type === "comment" || event.type === "reanchor" ? event.document : documentOfLog(entry.log);
  return {
    id,
    type,
    threadId: threadIdOf(event),
    ...(entry.log !== MEMORIES_LOG && { documentId: named }),
    author: { id: by.id, name: by.name },
    ...("body" in event && typeof event.body === "string" && { body: event.body }),
    createdAt: at,
  };
}
