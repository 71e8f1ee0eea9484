import { type ApplyInput, apply } from "../../core/operations/apply.ts";
import { perform } from "../../core/operations/operation.ts";
import { type Command, commandFor } from "../command.ts";
import { printable, type Style } from "../text/style.ts";
import { confirmation } from "../text/threads.ts";

const plain = commandFor(apply, {
  positionals: ["id"],
  details: "Nothing is written if a passage has changed since its suggestion was made, or if two suggestions overlap.",
  examples: [
    ["margin apply k3x9 p0c4", "Two suggestions, both or neither"],
    ["margin apply k3x9 --dry-run", "See the patch first"],
  ],
  text: ({ comments }, session) => comments.map((comment) => confirmation("Applied", comment, session)).join("\n"),
});

const command: Command<ApplyInput> = {
  ...plain,
  async run(session, input): Promise<number> {
    if (!input.dryRun || session.format === "json") return plain.run(session, input);
    const { patch, patchBytes } = await perform(await session.workspace(), apply, input);
    // A pipe gets the very bytes that `git apply` needs; a terminal must not obey a document's control codes.
    await session.write(session.terminal.stdout().isTTY ? colour(printable(patch), session.style) : patchBytes);
    return 0;
  },
};

function colour(patch: string, { red, green, cyan }: Style): string {
  return patch
    .replace(/^-.*/gm, (line) => red(line))
    .replace(/^\+.*/gm, (line) => green(line))
    .replace(/^@@.*/gm, (line) => cyan(line));
}

export default command;
