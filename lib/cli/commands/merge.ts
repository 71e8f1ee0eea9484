import { merge } from "../../core/operations/merge.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";

export default commandFor(merge, {
  positionals: ["revision"],
  details:
    "Changes only .comments/ in the work tree. Commit that; if you merge the branch itself later, no comment is doubled. " +
    "In the side layout the work tree is not changed, and the next `margin sync` shares the comments.",
  examples: [
    ["git fetch && margin merge origin/bo-review", "Get the comments of a reviewer who cannot push to your branch"],
    ["margin merge bo/margin-comments", "The same in the side layout, from the remote bo, a fork"],
  ],
  text({ events, skipped, logs, unsent }, session, { revision, dryRun }): string {
    if (skipped > 0)
      session.hint(`Left out ${count(skipped, "event")} that this branch removed. --force brings those too.`);
    const from = printableLine(revision);
    if (logs.length === 0) return `${from} has no new comments.`;
    const what = `${count(events, "event")} from ${from} into ${count(logs.length, "log")}`;
    return dryRun
      ? `Would bring ${what}.`
      : `Brought ${what}. ${unsent ? "`margin sync` shares them" : "Commit .comments/ to keep them"}.`;
  },
});
