// The protocol cannot ask for text. So a command that lacks its body opens a file, and saving that file sends it.
import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Connection } from "vscode-languageserver";
import type { Workspace } from "../core/workspace.ts";
import { type CommentFile, createCommentFile } from "../core/write/editor.ts";
import { shortId } from "../model/rules.ts";
import { explain, tell } from "./messages.ts";

interface Composition {
  /** Completes "Write your … above this line". */
  subject: string;
  initial: string;
  /** Resolves to the id of what it wrote. */
  send(body: string): Promise<string>;
  /** For a later save of the same file. */
  revise(id: string, body: string): Promise<unknown>;
}

interface Pending {
  file: CommentFile;
  composition: Composition;
  savedAt: number | undefined;
  sent: { id: string | undefined; body: string };
}

/** The file is polled, because an editor reports saves only for the file types that it has given this server. */
const POLL_MS = 150;

export class Composer {
  readonly #connection: Connection;
  readonly #pending: Pending[] = [];
  #timer: NodeJS.Timeout | undefined;
  #work = Promise.resolve();
  /** Whether the editor opens a file when asked to. */
  canShow = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Resolves to the file's URI. */
  async open(workspace: Workspace, composition: Composition): Promise<string> {
    const { subject, initial } = composition;
    const file = createCommentFile(workspace, initial, `Write your ${subject} above this line. Saving sends it.`);
    this.#pending.push({ file, composition, savedAt: savedAt(file), sent: { id: undefined, body: initial } });
    this.#timer ??= setInterval(() => void this.#sendSaved(), POLL_MS).unref();
    const uri = pathToFileURL(file.path).href;
    const top = { line: 0, character: 0 };
    const request = { uri, takeFocus: true, selection: { start: top, end: top } };
    const answer = this.canShow ? await this.#connection.window.showDocument(request).catch(() => {}) : undefined;
    if (!answer?.success) tell(this.#connection, "hint", `Write your ${subject} in ${file.path}. Saving sends it.`);
    return uri;
  }

  /** Sends once more, since `:wq` saves and quits between two polls. A file with unsent text is kept. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#sendSaved();
    for (const { file, sent } of this.#pending.splice(0))
      if (savedAt(file) !== undefined && ["", sent.body].includes(file.read())) file.discard();
  }

  #sendSaved(): Promise<void> {
    this.#work = this.#work.then(async () => {
      for (const pending of this.#pending) {
        await this.#sendIfSaved(pending).catch((error) =>
          tell(this.#connection, "error", `${explain(error)} Your text is kept in ${pending.file.path}.`),
        );
      }
    });
    return this.#work;
  }

  async #sendIfSaved(pending: Pending): Promise<void> {
    const { file, composition, sent } = pending;
    const time = savedAt(file);
    if (time === undefined || time === pending.savedAt) return;
    const body = file.read();
    // A save may empty the file and refill it with the same timestamp, so an empty file does not count as seen.
    if (body === "") return;
    pending.savedAt = time;
    if (body === sent.body) return;
    if (sent.id !== undefined) await composition.revise(sent.id, body);
    const id = sent.id ?? (await composition.send(body));
    pending.sent = { id, body };
    tell(this.#connection, "hint", `Saved as ${shortId(id)}. Saving the file again edits it.`);
  }
}

function savedAt({ path }: CommentFile): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.ctimeMs;
}
