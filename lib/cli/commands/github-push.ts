import { githubPush } from "../../exchange/github/operations.ts";
import { githubCommand } from "../github-command.ts";
import { count } from "../text/phrases.ts";

export default githubCommand(githubPush, {
  verb: "push",
  details:
    "New threads go as one review. A thread on lines outside the diff is posted as a file or general comment. Your own " +
    "approval or request for changes is sent too, and nobody else's. Running it again posts nothing twice. Exits with 1 if anything was not sent.",
  examples: [
    ["margin github push --dry-run", "See what would be posted, and how"],
    ["margin github push", "To the current branch's pull request"],
  ],
  skipped: (number) => `Not sent: ${count(number, "open thread")} that began on other branches.`,
});
