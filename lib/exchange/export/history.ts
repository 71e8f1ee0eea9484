import { type ThreadEvent, targetOf } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";

/**
 * A thread's events, from which it folds to the same state anywhere. Words that were deleted or edited away are blanked:
 * an export goes to people who cannot read the repository. The events themselves stay, since others name them as seen.
 */
export function historyOf({ root, replies, events }: Thread): ThreadEvent[] {
  const shown = new Map(
    [...(root && !root.deleted ? [root] : []), ...replies].map((message) => [message.event.id, message]),
  );
  return events.flatMap((event): ThreadEvent[] => {
    if (event.type === "opaque") return [];
    if (event.type !== "comment" && event.type !== "reply" && event.type !== "edit") return [event];
    const message = shown.get(event.type === "edit" ? targetOf(event) : event.id);
    const bodies = message ? [message.body, ...message.concurrentEdits.map(({ body }) => body)] : [];
    const changes: Record<string, unknown> = {};
    if (event.body && !bodies.includes(event.body)) changes.body = "";
    if ("suggestion" in event && event.suggestion && event.suggestion !== message?.suggestion) changes.suggestion = "";
    for (const key of ["tags", "tag", "untag"]) if (!message && key in event) changes[key] = undefined;
    return [Object.keys(changes).length > 0 ? Object.assign({ ...event, withheld: true as const }, changes) : event];
  });
}
