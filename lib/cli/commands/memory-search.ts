import { memorySearch } from "../../core/operations/search.ts";
import { commandFor } from "../command.ts";
import { hitList } from "../text/hits.ts";

export default commandFor(memorySearch, {
  positionals: ["query"],
  examples: [["margin memory search deploy", "Like `margin search`, in the notes alone"]],
  text: hitList,
});
