import { type ShowInput, type ShowResult, show } from "../../core/operations/show.ts";
import { type Command, commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { linkLines } from "../text/links.ts";
import { previewLines, refusalLines } from "../text/preview.ts";
import { printableLine } from "../text/style.ts";
import { showsQuote, surroundingLines } from "../text/surroundings.ts";
import { passageLines, threadLines } from "../text/threads.ts";

const LINES_AROUND = 2;

const plain = commandFor(show, {
  positionals: ["id"],
  examples: [
    ["margin show k3x9", "The passage, the comment and every reply"],
    ["margin show k3x9 --ref origin/main --json", "The thread as it is on another branch"],
    ["margin show k3x9 --link", "A link to its passage"],
  ],
  text: (shown, session) =>
    shown.link === undefined
      ? [
          ...threadLines(shown, session, "full", passageInPlace(shown, session)),
          ...refusalLines(shown, session),
          ...linkLines(shown, session),
        ].join("\n")
      : printableLine(shown.link),
});

function passageInPlace(shown: ShowResult, session: Session): string[] {
  const { comment, surroundings } = shown;
  const quote = previewLines(shown, session) ?? passageLines(comment, session, "full");
  if (!surroundings) return quote;
  const lines = surroundingLines(comment, surroundings, session);
  return showsQuote(comment, surroundings) ? lines : [...quote, "", ...lines];
}

const command: Command<ShowInput> = {
  ...plain,
  run: (session, input) =>
    plain.run(session, session.format === "json" ? input : { ...input, around: input.around ?? LINES_AROUND }),
};

export default command;
