import type { NewEvent } from "../../core/live/news.ts";
import { WAIT_FIELDS, type WaitInput, wait } from "../../core/live/wait.ts";
import { tellingOf } from "../../model/events.ts";
import { shortId } from "../../model/rules.ts";
import type { Command } from "../command.ts";
import type { Session } from "../session.ts";
import { memoryInFull } from "../text/memories.ts";
import { printable, printableLine } from "../text/style.ts";
import { heading, threadInFull } from "../text/threads.ts";

const command: Command<WaitInput> = {
  name: "wait",
  summary: "Wait until someone else writes, and print what is new",
  details: "A timeout is not an error. Pass each result's cursor to the next call with --after, and nothing is missed.",
  fields: WAIT_FIELDS,
  positionals: ["document"],
  examples: [
    ["margin wait --thread k3x9 --timeout 300", "Wait for an answer, five minutes at most"],
    ["margin wait --after 5f0c1a9e7b3d2c48 --json", "Whatever has been written since the last call"],
  ],
  async run(session, input): Promise<number> {
    const result = await wait(await session.workspace(), input);
    if (session.format === "json") await session.printJson(result);
    else {
      const news = result.timedOut ? ["Nothing new."] : result.events.map((event) => describe(event, session));
      await session.print([...news, `cursor: ${result.cursor}${result.more ? " (more is waiting)" : ""}`].join("\n\n"));
    }
    return 0;
  },
};

function describe(event: NewEvent, session: Session): string {
  const { type, author, comment, memory, branch, body = "" } = event;
  if (branch !== undefined)
    return `${printableLine(`${author.name} ${tellingOf(type).action?.(event, "")}`)}\n${printable(body)}`.trimEnd();
  const where = comment?.parentId ? ` in ${shortId(comment.parentId)}` : "";
  const title = session.style.dim(`${printableLine(author.name)} ${tellingOf(type).verb}${where}`);
  if (!comment) return memory ? `${title}\n${memoryInFull(memory, session)}` : title;
  const hasNewText = tellingOf(type).text !== undefined;
  return `${title}\n${hasNewText ? threadInFull({ comment, replies: [] }, session) : heading(comment, session)}`;
}

export default command;
