import { Readable, Writable } from "node:stream";
import { openWorkspace } from "../../core/workspace.ts";
import { authorFromFlags, authorFromVariables, WRITER_FIELDS, type WriterInput } from "../../core/write/identity.ts";
import { checkLabel } from "../../model/rules.ts";
import type { Command } from "../command.ts";

const command: Command<WriterInput> = {
  name: "mcp",
  summary: "Serve the comments to a coding agent, over MCP on standard input and output",
  details:
    "The agent writes under the identity that these flags or MARGIN_AUTHOR_ID and MARGIN_AUTHOR_NAME give, " +
    "or else under its client's name. Git's identity is never used.",
  fields: WRITER_FIELDS,
  examples: [["margin mcp -C ~/work/shop", "The command to put in an MCP client's settings"]],
  async run(session, input): Promise<number> {
    const author = authorFromFlags(input) ?? authorFromVariables(session.terminal.env);
    const env = {
      ...session.terminal.env,
      ...(input.run !== undefined && { MARGIN_RUN: checkLabel(input.run, "the run id") }),
    };
    const [stdin, stdout] = [session.terminal.stdin(), session.terminal.stdout()];
    if (!(stdin instanceof Readable && stdout instanceof Writable)) throw new TypeError("MCP needs Node's own streams");
    if (session.isInteractive()) session.hint("Waiting for an MCP client on standard input. Ctrl-D ends it.");
    const [{ serveMcp }, { Repositories }] = await Promise.all([
      import("../../mcp/server.ts"),
      import("../../mcp/repositories.ts"),
    ]);
    const repositories = new Repositories(session.cwd, (folder) => openWorkspace(folder, { author, env }));
    await serveMcp({ repositories, stdin, stdout, warn: (warning) => session.warn(warning) });
    return 0;
  },
};

export default command;
