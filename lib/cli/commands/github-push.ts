import { githubPush } from "../../exchange/github/operations.ts";
import { githubCommand } from "../github-command.ts";
import { count } from "../text/phrases.ts";

export default githubCommand(githubPush, {
  verb: "push",
  details:
    "New threads go as one review. One outside the diff is posted as a file or general comment. Of the verdicts, " +
    "only your own is sent. Running it again posts nothing twice. Exits with 1 if anything was not sent.",
  examples: [
    ["margin github push --dry-run", "See what would be posted, and how"],
    ["margin github push", "To the current branch's pull request"],
  ],
  skipped: (number) => `Left here: ${count(number, "open thread")} that began on other branches.`,
});
