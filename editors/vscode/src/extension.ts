// The extension only draws. Threads come from `margin lsp`, and what concerns a whole repository from the command line.
import { type ExtensionContext, type TextEditor, window } from "vscode";
import { registerInboxView } from "./inbox-view.ts";
import { registerRepositoryCommands } from "./repository-commands.ts";
import { Server } from "./server.ts";
import { registerThreadCommands } from "./thread-commands.ts";
import { Threads } from "./threads.ts";
import { registerThreadsView } from "./threads-view.ts";

let running: Server | undefined;

/** package.json keeps VS Code from calling this in a workspace that is not trusted. */
export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  const server = new Server();
  running = server;
  const threads = new Threads(server);

  // A comment box is an editor too, and is the active one while it has the focus.
  let lastFile = window.activeTextEditor;
  const editor = (): TextEditor => {
    const editors = [window.activeTextEditor, lastFile, ...window.visibleTextEditors];
    const found = editors.find((one) => one?.document.uri.scheme === "file" && window.visibleTextEditors.includes(one));
    if (!found) throw new Error("Open a file first.");
    return found;
  };
  subscriptions.push(
    window.onDidChangeActiveTextEditor((active) => {
      if (active?.document.uri.scheme === "file") lastFile = active;
    }),
    threads,
    registerThreadsView(server),
    registerInboxView(server, threads),
    ...registerThreadCommands(server, threads, editor),
    ...registerRepositoryCommands(server, editor),
  );
  await server.start();
}

/** VS Code waits for this, but not for its subscriptions. */
export async function deactivate(): Promise<void> {
  await running?.dispose();
}
