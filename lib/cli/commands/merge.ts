import { merge } from "../../core/operations/merge.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";

export default commandFor(merge, {
  positionals: ["revision"],
  details:
    "Changes only .comments/ in the work tree. Commit that, and merging the branch itself later repeats nothing. " +
    "In the side layout they join your unsent comments instead.",
  examples: [
    ["git fetch && margin merge origin/bo-review", "Get the comments of a reviewer who cannot push to your branch"],
    ["margin merge bo/margin-comments", "The same in the side layout, from the fork that you call bo"],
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
