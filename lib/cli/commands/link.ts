import { link } from "../../core/operations/link.ts";
import { commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

export default commandFor(link, {
  positionals: ["id", "target"],
  examples: [
    ["margin link k3x9 p0c4 --type blocks", "p0c4 is not ready until k3x9 is closed"],
    ["margin link k3x9 jira:PAY-7 --type blocked-by", "k3x9 waits for a task elsewhere"],
    ["margin link k3x9 https://example.com/issues/7 --type references", "To anything that has a URI"],
  ],
  text: (comment, session) => confirmation("Linked", comment, session),
});
