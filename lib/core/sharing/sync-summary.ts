import { countRemarks, countWithAuthors } from "./remark-counts.ts";
import type { SyncResult } from "./sync-types.ts";

/** What a sync did, in one paragraph, for a face that shows the comments themselves elsewhere. */
export function summarizeSync({ received, sent, held, rewritten, branch, upstream }: SyncResult): string {
  return [
    rewritten === "remote" && `${upstream} was rewritten, and ${branch} has followed it.`,
    received.length > 0 && `Received ${countWithAuthors(received)}.`,
    sent.length > 0 && `Sent ${countRemarks(sent)}.`,
    held.length === 0 && `Comments are in step with ${upstream}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
