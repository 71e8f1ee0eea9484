import { show } from "../../core/operations/show.ts";
import { commandFor } from "../command.ts";
import { threadInFull } from "../text/threads.ts";

export default commandFor(show, {
  positionals: ["id"],
  examples: [
    ["margin show k3x9", "The passage, the comment and every reply"],
    ["margin show k3x9 --ref origin/main --json", "As another branch has it"],
  ],
  text: threadInFull,
});
