import type { Operation } from "../core/operations/operation.ts";
import type { StatusInput } from "../core/operations/status.ts";
import type { Comment } from "../core/results/comment.ts";
import { withBody } from "./body.ts";
import { type Command, commandFor } from "./command.ts";
import { confirmation } from "./text/threads.ts";

export function statusCommand(
  operation: Operation<StatusInput, Comment[]>,
  verb: string,
  reply: string,
): Command<StatusInput> {
  return withBody(
    commandFor(operation, {
      positionals: ["id"],
      details: "As JSON, one thread is printed as an object and several as an array.",
      examples: [
        [`margin ${operation.name} k3x9 -m "${reply}"`, "With a reply that says why"],
        [`margin ${operation.name} k3x9 p0c4 w8hn`, "Several at once: all of them, or none if an id is wrong"],
      ],
      text: (comments, session) => comments.map((comment) => confirmation(verb, comment, session)).join("\n"),
    }),
  );
}
