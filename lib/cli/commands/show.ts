import { show } from "../../core/operations/show.ts";
import { commandFor } from "../command.ts";
import { linkLines } from "../text/links.ts";
import { previewLines, refusalLines } from "../text/preview.ts";
import { printableLine } from "../text/style.ts";
import { threadLines } from "../text/threads.ts";

export default commandFor(show, {
  positionals: ["id"],
  examples: [
    ["margin show k3x9", "The passage, the comment and every reply"],
    ["margin show k3x9 --ref origin/main --json", "As another branch has it"],
    ["margin show k3x9 --link", "A link to its passage"],
  ],
  text: (shown, session) =>
    shown.link === undefined
      ? [
          ...threadLines(shown, session, "full", previewLines(shown, session)),
          ...refusalLines(shown, session),
          ...linkLines(shown, session),
        ].join("\n")
      : printableLine(shown.link),
});
