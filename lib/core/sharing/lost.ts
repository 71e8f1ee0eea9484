import { linesAdded, listStashes } from "../../git/commits.ts";
import { quoteOf } from "../../model/anchor.ts";
import { compareTimes, groupBy } from "../../model/collections.ts";
import { threadIdOf } from "../../model/events.ts";
import { foldThreads } from "../../model/fold.ts";
import { contentLines, identityOf, textOfLine } from "../../store/log-lines.ts";
import { COMMENTS_DIR, logOfFile } from "../../store/log-paths.ts";
import { placeById } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { type Dropped, findDropped } from "./dropped.ts";
import { type DroppedElsewhere, findDroppedElsewhere } from "./dropped-elsewhere.ts";
import { findMissingEdit, type Journaled, readJournaled } from "./held.ts";
import { absentHere } from "./line-sets.ts";

export interface Lost extends Journaled {
  /** A rewrite took it from the remote branch. It may be anyone's. */
  isDropped?: boolean;
  /** The work tree still has it, but a sync does not send it again until it is recovered. */
  isPresent?: boolean;
}

/** What `recover` can bring back, oldest first. */
export async function findLost(draft: Draft): Promise<Lost[]> {
  const { stateDir } = draft.workspace;
  const journal = readJournaled(stateDir);
  const lost: Map<string, Lost> = await findWiped(draft, new Map(journal));
  const [{ branch }, settings] = await Promise.all([draft.head(), draft.settings()]);
  const elsewhere = draft.isSide() ? [] : await findDroppedElsewhere(draft.workspace, settings, branch);
  // Later entries win, so an event that this branch has lost too counts as lost here.
  const all: (Dropped & Partial<DroppedElsewhere>)[] = [...elsewhere, ...(await findDropped(draft))];
  const dropped = all.filter(({ decision }) => decision !== "kept");
  if (dropped.length === 0) return [...lost.values()];
  const absent = new Set(await absentHere(draft.workspace, dropped));
  for (const one of dropped) {
    const { reading } = one.line;
    if (reading.kind !== "event") continue;
    const [{ event }, line] = [reading, textOfLine(one.line)];
    const where = one.branch === undefined ? {} : { branch: one.branch, commit: one.commit };
    const entry = { log: logOfFile(one.path), lines: [line], edits: journal.get(event.id)?.entry.edits, ...where };
    const isPresent = !absent.has(one) && lost.get(event.id)?.isPresent !== false;
    lost.set(event.id, { entry, line, event, isDropped: true, isPresent });
  }
  return [...lost.values()].sort((a, b) => compareTimes(a.event.at, b.event.at));
}

/** What the journal has, and neither the work tree nor the history of any branch, tag or stash. */
async function findWiped(
  { workspace: { git }, logs }: Draft,
  journaled: Map<string, Journaled>,
): Promise<Map<string, Journaled>> {
  const written = new Set(Array.from(journaled.values(), ({ entry }) => entry.log));
  for (const log of await logs.read([...written])) for (const { id } of log.events) journaled.delete(id);
  if (journaled.size === 0) return journaled;
  // Margin's own refs only keep reviewed commits from being collected. A user would not find a comment there.
  const refs = ["--exclude=refs/margin/*", "--all", ...(await listStashes(git))];
  for (const line of contentLines(await linesAdded(git, refs, COMMENTS_DIR))) journaled.delete(identityOf(line));
  return journaled;
}

/** The resolves among `lost` that would close a suggestion whose edit is gone, each with that file. */
export async function findUnapplied(draft: Draft, lost: readonly Lost[]): Promise<Map<Lost, string>> {
  const resolves = lost.filter(({ event }) => event.type === "status" && event.status === "resolved");
  const unapplied = new Map<Lost, string>();
  for (const one of resolves) {
    const file = await findMissingEdit(draft.workspace, one);
    if (file !== undefined) unapplied.set(one, file);
  }
  // The journal has no edit for another clone's resolve. It counts as unapplied if the quoted text is still there.
  const foreign = resolves.filter(({ isDropped, entry }) => isDropped && !entry.edits);
  for (const [log, own] of groupBy(foreign, ({ entry }) => entry.log)) {
    const stored = (await draft.logs.read([log])).flatMap(({ events }) => events);
    const threads = foldThreads(log, [
      ...stored,
      ...lost.flatMap(({ entry, event }) => (entry.log === log ? [event] : [])),
    ]);
    const placed = await placeById(
      draft,
      threads.filter(({ root }) => root?.suggestion !== undefined),
    );
    for (const one of own) {
      const { thread, location, document = "" } = placed.get(threadIdOf(one.event)) ?? {};
      const quote = thread?.placement && quoteOf(thread.placement.anchor)?.exact;
      if (quote && location?.state === "exact" && !thread.root?.suggestion?.includes(quote))
        unapplied.set(one, document);
    }
  }
  return unapplied;
}
