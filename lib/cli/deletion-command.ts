import { createInterface } from "node:readline";
import type { PruneInput } from "../core/operations/clear.ts";
import type { Operation } from "../core/operations/operation.ts";
import type { Comment } from "../core/results/comment.ts";
import { invalidInput } from "../model/errors.ts";
import { shortId } from "../model/rules.ts";
import { type Command, commandFor } from "./command.ts";
import type { Session } from "./session.ts";
import { count, excerpt } from "./text/phrases.ts";
import { place } from "./text/threads.ts";

/** More threads than this are deleted only after a yes. */
const LARGE = 10;
const EXCERPT_LENGTH = 60;

/** A command that deletes threads, and asks first if they are many. */
export function deletionCommand<Input extends PruneInput>(
  operation: Operation<Input, Comment[]>,
  { details, ...help }: Pick<Command, "details" | "positionals" | "examples">,
): Command<Input> {
  const commandIn = (asker: Operation<Input, Comment[]>): Command<Input> =>
    commandFor<Input, Comment[]>(asker, {
      ...help,
      details: `${details} The text stays in the log. For more than ${LARGE} threads it asks, or needs --yes.`,
      text: describe,
    });
  return {
    ...commandIn(operation),
    run: (session, input) =>
      commandIn({
        ...operation,
        // Asked between planning and writing, so that what is deleted is what was agreed to.
        async run(draft, given): Promise<Comment[]> {
          const threads = await operation.run(draft, given);
          if (threads.length > LARGE && !given.dryRun && !given.yes) await confirm(session, threads);
          return threads;
        },
      }).run(session, input),
  };
}

function describe(threads: readonly Comment[], session: Session, { dryRun }: PruneInput): string {
  if (threads.length === 0) return "No threads to delete.";
  const { yellow, cyan } = session.style;
  const lines = threads.map(
    (thread) =>
      `${yellow(shortId(thread.id))}  ${cyan(place(thread, session))}  ${excerpt(thread.body, EXCERPT_LENGTH)}`,
  );
  return [...lines, `${dryRun ? "Would delete" : "Deleted"} ${total(threads)}.`].join("\n");
}

function total(threads: readonly Comment[]): string {
  const replies = threads.reduce((sum, { replyCount = 0 }) => sum + replyCount, 0);
  return `${count(threads.length, "thread")}${replies > 0 ? ` with ${count(replies, "reply", "replies")}` : ""}`;
}

async function confirm(session: Session, threads: readonly Comment[]): Promise<void> {
  if (!session.isInteractive()) {
    throw invalidInput(`this would delete ${total(threads)}`, "See them with --dry-run, or go ahead with --yes.");
  }
  session.terminal.stderr().write(`Delete ${total(threads)}? [y/N] `);
  const answers = createInterface({ input: session.terminal.stdin(), terminal: false });
  const { value: answer = "" } = await answers[Symbol.asyncIterator]().next();
  answers.close();
  if (!/^y(?:es)?$/i.test(answer.trim())) throw invalidInput("nothing was deleted");
}
