import { edit } from "../../core/operations/edit.ts";
import { requireMessage, View } from "../../core/read/view.ts";
import { withBody } from "../body.ts";
import { commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

export default withBody(
  commandFor(edit, {
    positionals: ["id"],
    details: "The earlier text stays in the log and in git history.",
    examples: [
      ['margin edit k3x9 -m "Needs two examples."', "Replace the text"],
      ["margin edit k3x9 --tag spec --untag draft", "Change the tags"],
    ],
    text: (comment, session) => confirmation("Edited", comment, session),
  }),
  {
    operation: edit,
    async initialText({ id, tag, untag }, session): Promise<string | undefined> {
      return tag || untag ? undefined : requireMessage(await new View(await session.workspace()).find(id)).body;
    },
  },
);
