import { memoryRemove } from "../../core/operations/memory.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";

export default commandFor(memoryRemove, {
  positionals: ["id"],
  examples: [["margin memory remove k3x9", "A note that no longer holds"]],
  text: ({ id }, { style }) => `Removed memory ${style.yellow(shortId(id))}`,
});
