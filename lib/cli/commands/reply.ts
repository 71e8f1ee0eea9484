import { reply } from "../../core/operations/reply.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

export default withBody(
  commandFor(reply, {
    positionals: ["id"],
    examples: [['margin reply k3x9 -m "Added an example."', "Answer a thread"]],
    text: (comment, session) => confirmation("Added reply", comment, session),
  }),
  { operation: reply, initialText: () => "" },
);
