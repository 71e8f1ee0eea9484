import type { ThreadChange } from "../../core/live/changes.ts";
import type { WatchEvent } from "../../core/live/watch.ts";
import { creditOf } from "../../core/results/comment.ts";
import { toSafeJson } from "../../model/json.ts";
import { shortId } from "../../model/rules.ts";
import type { Command } from "../command.ts";
import type { Session } from "../session.ts";
import { abortOnStop } from "../stop-signals.ts";
import { printableLine } from "../text/style.ts";
import { gistOf, place } from "../text/threads.ts";

const EXCERPT_LENGTH = 80;
const TYPE_WIDTH = "reanchored".length;

const command: Command = {
  name: "watch",
  summary: "Print changes to the threads as they happen",
  details:
    "Follows writes, edits to documents, pulls and switches of branch until it is interrupted. With --json it prints " +
    'one object a line: {"type":"ready"}, and then a type and the comment for each change.',
  fields: {},
  examples: [
    ["margin watch", "One line for each change"],
    ["margin watch --json", "For an editor or a script"],
  ],
  async run(session): Promise<number> {
    const { watchThreads } = await import("../../core/live/watch.ts");
    // Aborted with null to stop, or with the error of a failed write.
    const ending = new AbortController();
    const ended = abortOnStop(ending);
    try {
      const watcher = await watchThreads(await session.workspace(), (event) => {
        report(event, session).catch((error) => ending.abort(error));
      });
      await ended;
      await watcher.close();
    } finally {
      ending.abort(null);
    }
    if (ending.signal.reason !== null) throw ending.signal.reason;
    return 0;
  },
};

export default command;

async function report(event: WatchEvent, session: Session): Promise<void> {
  if (session.format === "json") await session.print(toSafeJson(event));
  else if (event.type === "ready") session.hint("Watching for changes. Ctrl-C stops.");
  // One line typed at the top of a document shifts every thread below it.
  else if (event.type !== "shifted") await session.print(describe(event, session));
}

function describe({ type, comment }: ThreadChange, session: Session): string {
  const { bold, cyan, yellow } = session.style;
  const closer = type === "resolved" || type === "dismissed" ? comment.closedBy : undefined;
  return [
    bold(type.padEnd(TYPE_WIDTH)),
    yellow(shortId(comment.parentId ?? comment.id)),
    cyan(place(comment, session)),
    `${printableLine(creditOf(comment))}: ${gistOf(comment, EXCERPT_LENGTH)}`,
    ...(closer ? [`(by ${printableLine(closer.name)})`] : []),
  ].join("  ");
}
