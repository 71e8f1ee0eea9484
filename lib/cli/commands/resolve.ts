import { resolve } from "../../core/operations/status.ts";
import { statusCommand } from "../status-command.ts";

export default statusCommand(resolve, "Resolved", "Fixed in the last commit.");
