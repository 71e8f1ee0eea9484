import type { History } from "../causality.ts";
import { oneOf } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, OPTIONAL_TEXT, STATUSES, type Status } from "./base.ts";
import type { ReplyEvent } from "./reply.ts";

export interface StatusEvent extends FollowUp {
  type: "status";
  status: Status;
  /** The branch that it was done on, in the side layout, where the log does not tell. */
  branch?: string;
}

export const STATUS: EventType<StatusEvent> = {
  fields: { ...FOLLOW_UP, status: oneOf(STATUSES), branch: OPTIONAL_TEXT },
  told: {
    details: ({ status }) => ({ status }),
    verb: "changed the status",
    action: ({ status }) => (status === "open" ? "reopened" : `${status}`),
  },
};

/** The event that closes the thread. It stays open if whoever closed it had not seen a reopening or a reply. */
export function findClosing(history: History, changes: StatusEvent[], replies: ReplyEvent[]): StatusEvent | undefined {
  const newest = history.newest(changes);
  if (newest.length === 0 || newest.some((change) => change.status === "open")) return undefined;
  return history.concurrentWith(newest, replies).length > 0 ? undefined : newest.at(-1);
}
