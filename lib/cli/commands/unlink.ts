import { unlink } from "../../core/operations/link.ts";
import { commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

export default commandFor(unlink, {
  positionals: ["id", "target"],
  examples: [["margin unlink k3x9 p0c4", "Every link from k3x9 to p0c4"]],
  text: (comment, session) => confirmation("Unlinked", comment, session),
});
