import { land } from "../../core/operations/land.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";

export default commandFor(land, {
  positionals: ["branch"],
  details:
    "Commit .comments/ afterwards to keep a review in the same history as its code. The comments also stay on the side branch, and are listed only once.",
  examples: [
    ["margin land", "This branch's review, to commit with its code"],
    ["margin land --all && margin init --layout single", "Leave the side layout"],
  ],
  text({ events, logs }, session, { all, dryRun }): string {
    if (all && !dryRun)
      session.hint("To leave the side layout, run `margin init --layout single` or `--layout parts`.");
    if (events === 0) return "Nothing to land.";
    const what = `${count(events, "event")} into ${count(logs.length, "log")}`;
    return dryRun ? `Would copy ${what}.` : `Copied ${what}. Commit .comments/ to keep them.`;
  },
});
