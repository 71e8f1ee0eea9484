import type { Readable, Writable } from "node:stream";
import {
  type Connection,
  createConnection,
  DidChangeWorkspaceFoldersNotification,
  LSPErrorCodes,
  ResponseError,
  TextDocumentSyncKind,
} from "vscode-languageserver";
import { createProtocolConnection } from "vscode-languageserver/node";
import { packageVersion } from "../core/installation.ts";
import type { Warning, WorkspaceOptions } from "../core/workspace.ts";
import { WHOLE_BRANCH } from "../model/anchor.ts";
import { once } from "../model/collections.ts";
import { reportError } from "../model/errors.ts";
import { printable } from "../model/printable.ts";
import { isRecord, isString } from "../model/shapes.ts";
import { Suggestions } from "./applied.ts";
import { COMMAND_NAMES, runCommand, type Services } from "./commands.ts";
import { Composer } from "./compose.ts";
import { actionsAt, diagnosticsOf, hoverAt } from "./features.ts";
import type { Audience } from "./live-repository.ts";
import { explain, tell, unlessGone } from "./messages.ts";
import { DOCUMENT, type DocumentName, REPOSITORY_CHANGED, REPOSITORY_CLOSED, THREADS } from "./protocol.ts";
import { Repositories } from "./repositories.ts";

/** Serves until the editor says `exit` or closes `input`. Resolves to the exit code that the protocol asks for. */
export async function serveLsp(input: Readable, output: Writable, options: WorkspaceOptions): Promise<number> {
  let exit: (code: number) => void = () => {};
  const exited = new Promise<number>((resolve) => {
    exit = resolve;
  });
  // The library's own watchdog ends the process in the middle of a write, and wherever the editor's pid is not visible.
  const watchDog = { shutdownReceived: false, initialize: () => {}, exit };
  const connection = createConnection((logger) => createProtocolConnection(input, output, logger), watchDog);
  input.once("close", () => exit(watchDog.shutdownReceived ? 0 : 1));

  const client = { isPlugin: false };
  const onWarning = ({ message }: Warning): void => unlessGone(async () => connection.console.warn(printable(message)));
  const repositories = new Repositories({ ...options, onWarning }, audienceOf(connection, client));
  const [composer, suggestions] = [new Composer(connection), new Suggestions(connection)];
  const services = { connection, repositories, composer, suggestions };
  const commands = new Set<Promise<unknown>>();
  const finish = once(async () => {
    await Promise.all([composer.close(), suggestions.close()]);
    await repositories.close();
  });

  introduce(services, client);
  followDocuments(services);
  answerQuestions(services);
  connection.onExecuteCommand(async ({ command, arguments: [argument] = [] }) => {
    const running = runCommand(services, command, argument);
    commands.add(running);
    try {
      return await running;
    } catch (error) {
      // Some editors only log the failure of a code action.
      if (!client.isPlugin) tell(connection, "error", explain(error));
      throw new ResponseError(LSPErrorCodes.RequestFailed, explain(error), reportError(error));
    } finally {
      commands.delete(running);
    }
  });
  connection.onShutdown(finish);
  connection.listen();

  const code = await exited;
  // This fails the requests that a command is waiting on, so that it can end.
  connection.dispose();
  await Promise.allSettled(commands);
  await finish();
  input.destroy();
  return code;
}

function introduce({ connection, repositories, composer, suggestions }: Services, client: { isPlugin: boolean }): void {
  connection.onInitialize(({ capabilities, clientInfo, initializationOptions, workspaceFolders, rootUri }) => {
    client.isPlugin = isRecord(initializationOptions) && initializationOptions.plugin === true;
    // Helix opens a file when asked to, though it does not say so.
    composer.canShow = capabilities.window?.showDocument?.support === true || clientInfo?.name === "helix";
    suggestions.checksVersions = capabilities.workspace?.workspaceEdit?.documentChanges === true;
    connection.onInitialized(() => {
      const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
      for (const uri of folders) void repositories.addFolder(uri);
      // Only now, because the library takes this notification for itself while it initializes.
      connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
        for (const { uri } of added) void repositories.addFolder(uri);
        for (const { uri } of removed) void repositories.removeFolder(uri);
      });
    });
    const standard = {
      hoverProvider: true,
      codeActionProvider: true,
      executeCommandProvider: { commands: COMMAND_NAMES },
    };
    return {
      serverInfo: { name: "margin", version: packageVersion() },
      capabilities: {
        // Whole texts cost little. With incremental changes, a disagreement about line ends would corrupt our copy.
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        ...(!client.isPlugin && standard),
      },
    };
  });
}

function followDocuments({ connection, repositories, suggestions }: Services): void {
  connection.onDidOpenTextDocument(({ textDocument }) => void repositories.setDocument(textDocument));
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    const text = contentChanges.at(-1)?.text;
    if (text === undefined) return;
    void repositories.setDocument({ uri, version, text });
    suggestions.noteChange(uri, text);
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    suggestions.noteClose(uri);
    void repositories.closeDocument(uri);
  });
}

function answerQuestions({ connection, repositories }: Services): void {
  connection.onHover(async ({ textDocument: { uri }, position }) => {
    const home = await repositories.homeOf(uri);
    return home ? hoverAt(await home.repository.threadsIn(uri), position) : null;
  });
  connection.onCodeAction(async ({ textDocument: { uri }, range, context: { only } }) => {
    const home = (only?.includes("quickfix") ?? true) ? await repositories.homeOf(uri) : undefined;
    return home ? actionsAt(await home.repository.threadsIn(uri), uri, range) : [];
  });
  connection.onRequest(DOCUMENT, async (params: unknown): Promise<DocumentName | null> => {
    const home = isRecord(params) && isString(params.uri) ? await repositories.homeOf(params.uri) : undefined;
    return home?.path === undefined ? null : { ...home.repository.name, path: home.path };
  });
}

function audienceOf(connection: Connection, client: { isPlugin: boolean }): Audience {
  const toPlugin = (method: string, params: object): void => {
    if (client.isPlugin) unlessGone(() => connection.sendNotification(method, params));
  };
  return {
    threads(document): void {
      const { uri, version, path, threads } = document;
      if (client.isPlugin) toPlugin(THREADS, document);
      else if (path !== WHOLE_BRANCH)
        unlessGone(() => connection.sendDiagnostics({ uri, version, diagnostics: diagnosticsOf(threads) }));
    },
    changed: (repository) => toPlugin(REPOSITORY_CHANGED, repository),
    closed: (repository) => toPlugin(REPOSITORY_CLOSED, repository),
  };
}
