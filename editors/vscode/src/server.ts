import { type Disposable, EventEmitter, Uri } from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  MessageType,
  RevealOutputChannelOn,
  ShowMessageNotification,
} from "vscode-languageclient/node";
import type { CommandName } from "../../../lib/lsp/commands.ts";
import {
  type CommandArgument,
  DOCUMENT,
  type DocumentName,
  type DocumentThreads,
  type InitializationOptions,
  REPOSITORY_CHANGED,
  REPOSITORY_CLOSED,
  type RepositoryName,
  THREADS,
} from "../../../lib/lsp/protocol.ts";
import { startMargin } from "./margin.ts";
import { notify } from "./notices.ts";

/** The client of `margin lsp`. It keeps the latest threads that the server sent. */
export class Server implements Disposable {
  /** The documents that have threads, by URI as VS Code spells it. */
  readonly documents = new Map<string, DocumentThreads>();
  readonly roots = new Set<string>();
  readonly #documentChanged = new EventEmitter<string>();
  readonly #repositoryChanged = new EventEmitter<void>();
  readonly onDocumentChanged = this.#documentChanged.event;
  readonly onRepositoryChanged = this.#repositoryChanged.event;
  readonly #client = new LanguageClient("margin", "Margin", async () => startMargin(["lsp"]), {
    documentSelector: [{ scheme: "file" }],
    initializationOptions: { plugin: true } satisfies InitializationOptions,
    revealOutputChannelOn: RevealOutputChannelOn.Never,
  });

  start(): Promise<void> {
    const client = this.#client;
    client.onNotification(THREADS, (document: DocumentThreads) => {
      const uri = Uri.parse(document.uri).toString();
      if (document.threads.length > 0) this.documents.set(uri, { ...document, uri });
      else this.documents.delete(uri);
      this.#documentChanged.fire(uri);
    });
    client.onNotification(REPOSITORY_CHANGED, ({ root }: RepositoryName) => {
      this.roots.add(root);
      this.#repositoryChanged.fire();
    });
    client.onNotification(REPOSITORY_CLOSED, ({ root }: RepositoryName) => {
      this.roots.delete(root);
      this.#repositoryChanged.fire();
    });
    client.onNotification(ShowMessageNotification.type, ({ type, message }) => {
      void notify(type === MessageType.Error ? "error" : type === MessageType.Warning ? "warning" : "info", message);
    });
    return client.start();
  }

  /** When this resolves, `documents` already has what the command wrote. */
  run(command: CommandName, argument: CommandArgument): Promise<unknown> {
    return this.#client.sendRequest(ExecuteCommandRequest.type, { command, arguments: [argument] });
  }

  /** Null for a file that can take no comments, such as one outside a repository. */
  async nameOf(uri: Uri): Promise<DocumentName | null> {
    return uri.scheme === "file" ? this.#client.sendRequest(DOCUMENT, { uri: uri.toString() }) : null;
  }

  dispose(): Promise<void> {
    return this.#client.dispose();
  }
}
