import { clear } from "../../core/operations/clear.ts";
import { deletionCommand } from "../deletion-command.ts";

export default deletionCommand(clear, {
  positionals: ["document"],
  details: "Like list, it takes open threads unless --status says otherwise.",
  examples: [
    ["margin clear --status resolved --dry-run", "See what would go"],
    ["margin clear --run r42 --yes", "Take back the threads that an agent's run opened"],
  ],
});
