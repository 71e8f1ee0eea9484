import { dismiss } from "../../core/operations/status.ts";
import { statusCommand } from "../status-command.ts";

export default statusCommand(dismiss, "Dismissed", "Out of scope here.");
