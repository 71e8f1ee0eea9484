import { add } from "../../core/operations/add.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

export default withBody(
  commandFor(add, {
    positionals: ["document"],
    examples: [
      ['margin add README.md --quote "brown fox" -m "Which fox?"', "A passage, as it reads when rendered"],
      ['margin add src/cart.ts --line 8-12 --kind request -m "Round once."', "Some lines"],
      ['margin add src/cart.ts:51 -m "Can this be null?"', "FILE:LINE, as list prints it"],
      ["margin add guide --tag spec --body - < notes.md", "The whole of docs/guide.md"],
      ["margin add 'docs/guide.md#setup' -m \"Too long.\"", "A link: also #L3-L5, #:~:text=… and #selector(…)"],
      ['margin add src/cart.ts --old-line 9 --base main -m "Why drop this?"', "A line that this branch removed"],
    ],
    text: (comment, session) => confirmation("Added", comment, session),
  }),
  {
    operation: add,
    initialText: ({ suggest, summary, rationale }) =>
      (suggest ?? summary ?? rationale) === undefined ? "" : undefined,
  },
);
