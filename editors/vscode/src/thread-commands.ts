import {
  type CommentReply,
  type CommentThread,
  CommentThreadCollapsibleState,
  CommentThreadState,
  commands,
  type Disposable,
  type Range,
  type TextEditor,
  Uri,
  window,
  workspace,
} from "vscode";
import type { CommandName } from "../../../lib/lsp/commands.ts";
import type { CommandArgument } from "../../../lib/lsp/protocol.ts";
import { messageOf, register } from "./notices.ts";
import type { Server } from "./server.ts";
import type { Message, Target, Threads } from "./threads.ts";

/** From a thread's buttons in the editor, or from its row in the Threads view. */
type Chosen = CommentThread | Target;

export function registerThreadCommands(server: Server, threads: Threads, editor: () => TextEditor): Disposable[] {
  const targetOf = (chosen: Chosen): Target => {
    const target = "shown" in chosen ? chosen : threads.targetOf(chosen);
    if (!target) throw new Error("This thread has no comment yet.");
    return target;
  };
  const run = (command: CommandName, chosen: Chosen, more: Partial<CommandArgument> = {}): Promise<unknown> => {
    const { document, shown } = targetOf(chosen);
    return server.run(command, { uri: document.root, id: shown.id, ...more });
  };
  const close = async (command: CommandName, chosen: Chosen, body?: string): Promise<void> => {
    await run(command, chosen, { body });
    if ("shown" in chosen) return;
    chosen.collapsibleState = CommentThreadCollapsibleState.Collapsed;
    chosen.state = CommentThreadState.Resolved;
  };
  const start = async (thread: CommentThread, words: Pick<CommandArgument, "body" | "suggest">): Promise<void> => {
    await server.run("margin.add", {
      uri: thread.uri.toString(),
      range: thread.range && plain(thread.range),
      ...words,
    });
    thread.dispose();
  };

  return register({
    comment: () => commands.executeCommand("workbench.action.addComment"),
    add: ({ thread, text }: CommentReply) => start(thread, { body: text }),
    suggest: ({ thread, text }: CommentReply) => start(thread, { suggest: text }),
    discard: ({ thread }: CommentReply) => thread.dispose(),
    reply: ({ thread, text }: CommentReply) => run("margin.reply", thread, { body: text }),
    replyAndResolve: ({ thread, text }: CommentReply) =>
      close("margin.resolve", thread, text.trim() ? text : undefined),
    resolve: (chosen: Chosen) => close("margin.resolve", chosen),
    dismiss: (chosen: Chosen) => close("margin.dismiss", chosen),
    reopen: (chosen: Chosen) => run("margin.reopen", chosen),
    reveal: (target: Target) => threads.reveal(target),

    async apply(chosen: Chosen): Promise<void> {
      // Only an open document takes an edit that can be undone.
      const document = await workspace.openTextDocument(Uri.parse(targetOf(chosen).document.uri));
      if (!window.visibleTextEditors.some((one) => one.document === document)) await window.showTextDocument(document);
      await close("margin.apply", chosen);
    },

    async reattach(chosen?: Chosen): Promise<void> {
      const { document, selection } = editor();
      if (selection.isEmpty) throw new Error("Select the passage that the thread belongs on, then re-attach it.");
      const orphan = chosen ?? (await pickOrphan(server, document.uri));
      if (orphan) await run("margin.reanchor", orphan, { uri: document.uri.toString(), range: plain(selection) });
    },

    edit: (message: Message) => message.startEditing(),
    cancelEdit: (message: Message) => message.stopEditing(),
    async saveEdit(message: Message): Promise<void> {
      const body = typeof message.body === "string" ? message.body : message.body.value;
      try {
        await run("margin.edit", message.drawn, { id: message.shown.id, body });
        message.stopEditing();
      } catch (error) {
        // Unlike a reply's box, this one has closed already: VS Code does not wait for the command.
        message.stopEditing(body);
        throw new Error(`${messageOf(error)} Your text is kept: edit the comment again to get it back.`);
      }
    },
    async delete({ drawn, shown }: Message): Promise<void> {
      const options = { modal: true, detail: "Its text stays in the log and in git's history." };
      if (await window.showWarningMessage("Delete this comment?", options, "Delete"))
        await run("margin.delete", drawn, { id: shown.id });
    },
  });
}

async function pickOrphan(server: Server, uri: Uri): Promise<Target | undefined> {
  const root = (await server.nameOf(uri))?.root;
  const orphans = [...server.documents.values()]
    .filter((document) => document.root === root)
    .flatMap((document) =>
      document.threads
        .filter(({ place, status }) => place === "orphaned" && status === "open")
        .map((shown) => ({ label: shown.summary, description: document.path, document, shown })),
    );
  if (orphans.length === 0) throw new Error("No open thread has lost its passage.");
  return window.showQuickPick(orphans, { title: "Re-attach to the selection" });
}

/** VS Code's own ranges turn into JSON as lists. */
function plain({ start, end }: Range): CommandArgument["range"] {
  return { start: { line: start.line, character: start.character }, end: { line: end.line, character: end.character } };
}
