import { Readable, Writable } from "node:stream";
import type { Command } from "../command.ts";

const command: Command<{ stdio?: boolean }> = {
  name: "lsp",
  summary: "Show the comments in an editor, as a language server on standard input and output",
  details:
    "Open threads are diagnostics on their passages, a hover shows the conversation, and code actions comment, " +
    "reply, resolve and apply suggestions. It serves every repository that the editor has a folder or a file of.",
  fields: { stdio: { type: "boolean", describe: "Changes nothing; some editors always pass it" } },
  examples: [["margin lsp", "The command to put in an editor's settings"]],
  async run(session): Promise<number> {
    const { terminal } = session;
    const [stdin, stdout] = [terminal.stdin(), terminal.stdout()];
    if (!(stdin instanceof Readable && stdout instanceof Writable)) throw new TypeError("LSP needs Node's own streams");
    if (session.isInteractive()) session.hint("Waiting for an editor on standard input. Ctrl-D ends it.");
    const { serveLsp } = await import("../../lsp/server.ts");
    return serveLsp(stdin, stdout, { env: terminal.env });
  },
};

export default command;
