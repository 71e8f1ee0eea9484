import { approve } from "../../core/operations/verdict.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { verdictGiven } from "../text/rounds.ts";

export default withBody(
  commandFor(approve, {
    details:
      "The approval is for the branch's diff. It survives a rebase or a squash, and goes stale once the diff changes. " +
      "It is signed if git's user.signingkey is an SSH key.",
    examples: [
      ['margin approve -m "Thanks!"', "The branch that is checked out"],
      ["margin approve --withdraw", "Take it back"],
    ],
    text: verdictGiven,
  }),
);
