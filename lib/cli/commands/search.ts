import { search } from "../../core/operations/search.ts";
import { commandFor } from "../command.ts";
import { hitList } from "../text/hits.ts";

export default commandFor(search, {
  positionals: ["query"],
  details:
    "A word also finds the longer words that start with it. Case and accents do not count. Best hits come first.",
  examples: [
    ["margin search retry back", "Both words; 'back' finds 'backoff'"],
    [`margin search '"rate limit"' --status open --document docs`, "A phrase, in the open threads of a folder"],
  ],
  text: hitList,
});
