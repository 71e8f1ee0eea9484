import { githubPull } from "../../exchange/github/operations.ts";
import { githubCommand } from "../github-command.ts";
import { count } from "../text/phrases.ts";

export default githubCommand(githubPull, {
  verb: "pull",
  details:
    "Brings threads, replies, edits, suggestions, resolutions and verdicts. Running it again adds nothing twice.",
  examples: [
    ["margin github pull", "From the current branch's pull request"],
    ["margin github pull 12 --repo acme/site --dry-run", "See what pull request 12 would bring"],
  ],
  skipped: (number) => `Not pulled: ${count(number, "comment")} on a path that is not valid for a file here.`,
});
