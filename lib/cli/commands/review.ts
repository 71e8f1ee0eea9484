import { review } from "../../core/operations/review.ts";
import { commandFor } from "../command.ts";
import { reviewAsMarkdown, reviewAsText } from "../text/review.ts";

export default commandFor(review, {
  details:
    "Lists the threads that the branch opened, answered or closed, those whose passage it changed or removed, and the " +
    "open ones on lines that it touches. As in a pull request, the comparison starts at the merge base.",
  positionals: ["range"],
  formats: ["text", "json", "markdown"],
  examples: [
    ["margin review", "This branch, uncommitted work included"],
    ["margin review main..origin/topic", "Someone else's branch, without a checkout"],
    ["margin review --format markdown", "For a pull request's description"],
  ],
  text: (result, session) => (session.format === "markdown" ? reviewAsMarkdown(result) : reviewAsText(result, session)),
});
