import { lineOf } from "../../model/anchor.ts";
import { compareTimes } from "../../model/collections.ts";
import {
  type Account,
  type Author,
  copyAuthor,
  type Event,
  isRoundEvent,
  isWritten,
  type ToldEvent,
  targetOf,
  tellingOf,
  threadIdOf,
} from "../../model/events.ts";
import { documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import { placeOnBranch } from "../query/on-branch.ts";
import { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";

export interface LoggedEvent {
  /** The main file of its log, from the root. */
  log: string;
  event: Event;
}

/** Who said or did what. Optional fields are left out when they do not apply. */
export interface Remark extends Account {
  id: string;
  type: ToldEvent["type"];
  /** Missing for a memory or a verdict, as is `documentId`. */
  threadId?: string;
  documentId?: string;
  /** Where the thread is now. Only the newest few of what came in have it, and only those of this branch. */
  line?: number;
  author: Author;
  at: string;
}

/** As many as a summary shows. Finding the place of thousands would take longer than the sync. */
export const REMARKS_SHOWN = 10;

/** Oldest first. It leaves out margin's bookkeeping events, and the text of any message that one of `events` deletes. */
export function toRemarks(events: readonly LoggedEvent[]): Remark[] {
  const deleted = new Set(events.flatMap(({ event }) => (event.type === "delete" ? [targetOf(event)] : [])));
  const distinct = new Map(events.map((one) => [one.event.id, one]));
  return [...distinct.values()]
    .flatMap(({ log, event }): Remark[] => {
      if (!isWritten(event)) return [];
      const { id, type, by, at } = event;
      const { text, details } = tellingOf(type);
      const isDeleted = deleted.has(event.type === "edit" ? targetOf(event) : id);
      const account = Object.entries({ ...(!isDeleted && text?.(event)), ...details?.(event) });
      const documentId = event.type === "comment" ? event.document : documentOfLog(log);
      return [
        {
          id,
          type,
          ...(log !== MEMORIES_LOG && !isRoundEvent(event) && { threadId: threadIdOf(event), documentId }),
          author: copyAuthor(by),
          at,
          ...Object.fromEntries(account.filter(([, value]) => value !== undefined)),
        },
      ];
    })
    .sort((a, b) => compareTimes(a.at, b.at));
}

/** Like `toRemarks`, for events that this clone has stored. The newest also get their thread's document and line. */
export async function toPlacedRemarks(workspace: Workspace, events: readonly LoggedEvent[]): Promise<Remark[]> {
  const remarks = toRemarks(events);
  const wanted = new Set(remarks.slice(-REMARKS_SHOWN).flatMap(({ threadId }) => threadId ?? []));
  if (wanted.size === 0) return remarks;
  const view = new View(workspace);
  const logs = new Set(events.filter(({ event }) => wanted.has(threadIdOf(event))).map(({ log }) => log));
  const threads = (await view.threads([...logs])).filter(({ id }) => wanted.has(id));
  // A thread of another branch has no line in this one's files.
  const placed = await placeOnBranch(view, threads);
  return remarks.map((remark) => {
    const place = placed.get(remark.threadId ?? "");
    const line = place && lineOf(place.location);
    return place ? { ...remark, documentId: place.document, ...(line && { line }) } : remark;
  });
}
