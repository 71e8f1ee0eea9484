import { Readable, Writable } from "node:stream";
import {
  authorFromFlags,
  authorFromVariables,
  resolveRun,
  WRITER_FIELDS,
  type WriterInput,
} from "../../core/write/identity.ts";
import type { Command } from "../command.ts";

const command: Command<WriterInput> = {
  name: "mcp",
  summary: "Serve the comments to a coding agent, over MCP on standard input and output",
  details:
    "The agent writes under the identity that these flags or MARGIN_AUTHOR_ID and MARGIN_AUTHOR_NAME give, " +
    "or else under its client's name. Git's identity is never used.",
  fields: WRITER_FIELDS,
  examples: [["margin mcp -C ~/work/shop", "What an MCP client is told to run"]],
  async run(session, input): Promise<number> {
    const opened = await session.workspace();
    const workspace = {
      ...opened,
      author: authorFromFlags(input) ?? authorFromVariables(opened.env),
      env: { ...opened.env, MARGIN_RUN: resolveRun(opened, input) },
    };
    const [stdin, stdout] = [session.terminal.stdin(), session.terminal.stdout()];
    if (!(stdin instanceof Readable && stdout instanceof Writable)) throw new TypeError("MCP needs Node's own streams");
    if (session.isInteractive()) session.hint("Waiting for an MCP client on standard input. Ctrl-D ends it.");
    const { serveMcp } = await import("../../mcp/server.ts");
    await serveMcp(workspace, stdin, stdout);
    return 0;
  },
};

export default command;
