import { reopen } from "../../core/operations/status.ts";
import { statusCommand } from "../status-command.ts";

export default statusCommand(reopen, "Reopened", "Still happens on Windows.");
