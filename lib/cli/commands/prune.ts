import { prune } from "../../core/operations/clear.ts";
import { deletionCommand } from "../deletion-command.ts";

export default deletionCommand(prune, {
  details:
    "A document is not gone if it was renamed, is outside a sparse checkout, is stashed, or is new on another branch.",
  examples: [["margin prune --dry-run", "See what would go"]],
});
