import { compact } from "../../core/operations/compact.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";

export default commandFor(compact, {
  details:
    "The comments stay as they are. Run it on the default branch and commit the result: " +
    "branches that only add parts still merge cleanly, but two that both compact can conflict.",
  examples: [["margin compact", "Back to one file for each document"]],
  text({ logs }, _session, { dryRun }): string {
    if (logs.length === 0) return "There are no parts to combine.";
    const parts = count(logs.flatMap((log) => log.parts).length, "part");
    return `${dryRun ? "Would combine" : "Combined"} ${parts} into ${count(logs.length, "log")}.`;
  },
});
