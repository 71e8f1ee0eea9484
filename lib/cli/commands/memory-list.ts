import { memoryList } from "../../core/operations/memory.ts";
import { commandFor } from "../command.ts";
import { memoryInFull } from "../text/memories.ts";

export default commandFor(memoryList, {
  examples: [["margin memory list --key billing", "The notes on one topic"]],
  text(memories, session): string {
    if (memories.length === 0) session.hint("No memories found. `margin memory add --summary TEXT` keeps one.");
    return memories.map((memory) => memoryInFull(memory, session)).join("\n\n");
  },
});
