import { memoryAdd } from "../../core/operations/memory.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";

export default commandFor(memoryAdd, {
  positionals: ["summary"],
  examples: [['margin memory add --summary "Prices are in cents." --key billing', "A note for whoever comes next"]],
  text: ({ id }, { style }) => `Added memory ${style.yellow(shortId(id))}`,
});
