import { requestChanges } from "../../core/operations/verdict.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { verdictGiven } from "../text/rounds.ts";

export default withBody(
  commandFor(requestChanges, {
    details:
      "Until you approve or withdraw it, `margin check --require-approvals` fails, whatever is pushed meanwhile.",
    examples: [['margin request-changes -m "The retry needs a limit."', "The branch that is checked out"]],
    text: verdictGiven,
  }),
  { operation: requestChanges, initialText: ({ withdraw }) => (withdraw ? undefined : "") },
);
