import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node";
import { serveLsp } from "../../lib/lsp/server.ts";

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 20 });

export const uriOf = (repo, path = "") => pathToFileURL(repo.path(path)).href;

function offsetAt(text, { line, character }) {
  return (
    text
      .split("\n")
      .slice(0, line)
      .reduce((sum, { length }) => sum + length + 1, 0) + character
  );
}

export function rangeOf(text, words) {
  const at = (offset) => {
    const lines = text.slice(0, offset).split("\n");
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  expect(text).toContain(words);
  return { start: at(text.indexOf(words)), end: at(text.indexOf(words) + words.length) };
}

/** An editor with these folders open, and the server in this process. */
export async function startEditor(folders, { plugin = false, canShow = true } = {}) {
  const [toServer, toClient] = [new PassThrough(), new PassThrough()];
  const exited = serveLsp(toServer, toClient, { env: folders[0].sandbox.env });
  const connection = createProtocolConnection(toClient, toServer);
  const editor = {
    connection,
    exited,
    buffers: new Map(),
    diagnostics: new Map(),
    threads: new Map(),
    messages: [],
    shownFiles: [],
    refusesEdits: false,

    async open(repo, path, text = repo.read(path)) {
      const uri = uriOf(repo, path);
      const buffer = bufferFor(editor, uri, text);
      editor.buffers.set(uri, buffer);
      const textDocument = { uri, languageId: "markdown", version: 1, text };
      await connection.sendNotification("textDocument/didOpen", { textDocument });
      return buffer;
    },
    run: (command, argument) => connection.sendRequest("workspace/executeCommand", { command, arguments: [argument] }),
    async quit() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      return exited;
    },
  };
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
    editor.diagnostics.set(uri, diagnostics);
  });
  connection.onNotification("margin/threads", (document) => void editor.threads.set(document.uri, document));
  for (const method of ["window/showMessage", "window/logMessage"])
    connection.onNotification(method, ({ message }) => void editor.messages.push(message));
  connection.onRequest("window/showDocument", ({ uri }) => ({ success: editor.shownFiles.push(uri) > 0 }));
  connection.onRequest("workspace/applyEdit", async ({ edit: { documentChanges } }) => {
    const [{ textDocument, edits }] = documentChanges;
    const { text, version, type } = editor.buffers.get(textDocument.uri);
    if (editor.refusesEdits || version !== textDocument.version) return { applied: false };
    const [{ range, newText }] = edits;
    await type(text.slice(0, offsetAt(text, range.start)) + newText + text.slice(offsetAt(text, range.end)));
    return { applied: true };
  });
  connection.listen();
  onTestFinished(async () => {
    toServer.end();
    await exited;
    connection.dispose();
  });
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    workspaceFolders: folders.map((folder) => ({ uri: uriOf(folder), name: "folder" })),
    initializationOptions: { plugin },
    capabilities: {
      window: { showDocument: { support: canShow } },
      workspace: { workspaceFolders: true, workspaceEdit: { documentChanges: true } },
    },
  });
  await connection.sendNotification("initialized", {});
  return editor;
}

function bufferFor({ connection, diagnostics, run }, uri, text) {
  const textDocument = { uri };
  const buffer = {
    uri,
    text,
    version: 1,
    type(next) {
      Object.assign(buffer, { text: next, version: buffer.version + 1 });
      return connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version: buffer.version },
        contentChanges: [{ text: next }],
      });
    },
    close: () => connection.sendNotification("textDocument/didClose", { textDocument }),
    /** The text under each diagnostic. */
    marked: () =>
      (diagnostics.get(uri) ?? []).map(({ range: { start, end } }) =>
        buffer.text.slice(offsetAt(buffer.text, start), offsetAt(buffer.text, end)),
      ),
    notes: () => (diagnostics.get(uri) ?? []).map(({ message }) => message),
    async hover(words) {
      const position = rangeOf(buffer.text, words).start;
      return (await connection.sendRequest("textDocument/hover", { textDocument, position }))?.contents.value;
    },
    actions: (words, context = {}) =>
      connection.sendRequest("textDocument/codeAction", {
        textDocument,
        range: rangeOf(buffer.text, words),
        context: { diagnostics: [], ...context },
      }),
    /** Runs the code action at some words whose title starts so. */
    async act(words, title) {
      const { command } = (await buffer.actions(words)).find((action) => action.title.startsWith(title));
      return run(command.command, command.arguments[0]);
    },
  };
  return buffer;
}
