import { sync } from "../../core/operations/sync.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";

export default commandFor(sync, {
  details:
    "Pulls as your git settings say, and tries again if someone pushes first. " +
    "Staged and unstaged work stays as it is, and a failure leaves no merge or rebase half done.",
  examples: [
    ["margin sync", "Share your comments, and get everyone else's"],
    ["margin sync --set-upstream --all", "The first push of a branch, its code included"],
  ],
  text: ({ upstream, committed, pulled, pushed }) =>
    [
      committed > 0 && `Committed ${count(committed, "event")}.`,
      pulled > 0 && `Pulled ${count(pulled, "commit")}.`,
      pushed > 0 && `Pushed ${count(pushed, "commit")}.`,
      `Comments are in step with ${printableLine(upstream)}.`,
    ]
      .filter(Boolean)
      .join(" "),
});
