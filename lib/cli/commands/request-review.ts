import { requestReview } from "../../core/operations/request-review.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { printableLine } from "../text/style.ts";

export default withBody(
  commandFor(requestReview, {
    details:
      "After `margin sync`, the branch is in each reviewer's `margin inbox` until they approve or request changes.",
    positionals: ["reviewers"],
    examples: [
      ["margin request-review bo cy@example.com", "By name or by address"],
      ['margin request-review bo -m "Ready for another look."', "Again, after Bo's verdict"],
    ],
    text: (requests, { style }, { withdraw }) =>
      requests
        .map(({ reviewer: { id, name }, branch }) => {
          const who = printableLine(name === id ? id : `${name} <${id}>`);
          return `${withdraw ? "No longer asking" : "Asked"} ${who} to review ${style.cyan(printableLine(branch))}`;
        })
        .join("\n"),
  }),
);
