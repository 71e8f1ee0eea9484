import { type ListInput, list } from "../../core/operations/list.ts";
import { perform } from "../../core/operations/operation.ts";
import { listAsJson, listConversations } from "../../core/query/listing.ts";
import { withOwnId } from "../../core/write/identity.ts";
import { type Command, commandFor } from "../command.ts";
import { flatList, oneLine, threadList } from "../text/threads.ts";

const flat = commandFor(list, {
  positionals: ["document"],
  examples: [
    ["margin list", "Every open thread"],
    ["margin list docs/guide.md --status all", "One document, closed threads too"],
    ["margin list --author me --oneline", "Your own, a line each"],
    ["margin list --author ada@example.com --tag spec --json", "Filtered, for a script"],
  ],
  text: flatList,
});

/** People read threads with their replies, so that is what text shows unless --parent asks for a flat list. */
const command: Command<ListInput & { oneline?: boolean }> = {
  ...flat,
  fields: { ...flat.fields, oneline: { type: "boolean", describe: "One line for each thread" } },
  async run(session, { oneline, ...input }): Promise<number> {
    const isJson = session.format === "json";
    if (oneline && !isJson) {
      const comments = await perform(await session.workspace(), list, input);
      await session.print(comments.map((comment) => oneLine(comment, session)).join("\n"));
      return 0;
    }
    if (input.parent !== undefined || (isJson && session.terminal.stdout().isTTY)) return flat.run(session, input);
    const workspace = await session.workspace();
    const filter = await withOwnId(workspace, input);
    if (isJson) {
      await session.printJsonItems(await listAsJson(workspace, filter));
      return 0;
    }
    const found = await listConversations(workspace, filter);
    if (found.length > 0) await session.print(threadList(found, session));
    else if (input.ready) session.hint("No thread is ready. Without --ready, blocked ones are shown too.");
    else
      session.hint(
        input.status === undefined ? "No open threads. --status all shows closed ones too." : "No such threads.",
      );
    return 0;
  },
};

export default command;
