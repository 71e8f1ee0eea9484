import { type DeleteInput, deleteComment } from "../../core/operations/delete.ts";
import { type Command, commandFor } from "../command.ts";
import { confirmation } from "../text/threads.ts";

const plain = commandFor(deleteComment, {
  positionals: ["id"],
  details: "The replies to a deleted comment remain, under a placeholder.",
  examples: [
    ["margin delete k3x9", "Take a comment back"],
    ["margin delete --purge k3x9", "Erase a comment that held a password"],
  ],
  text: (comment, session) => confirmation("Deleted", comment, session),
});

const command: Command<DeleteInput> = {
  ...plain,
  async run(session, input): Promise<number> {
    await plain.run(session, input);
    const left = input.purge
      ? "Whoever has fetched it may still have the text"
      : "The text stays in the log and in git history";
    session.hint(`${left}. If it held a secret, change the secret.`);
    return 0;
  },
};

export default command;
