import type { Connection } from "vscode-languageserver";
import { applyUnsaved, type UnsavedEdit, type UnsavedSuggestion } from "../core/operations/apply-unsaved.ts";
import type { Comment } from "../core/results/comment.ts";
import type { Workspace } from "../core/workspace.ts";
import { invalidInput } from "../model/errors.ts";
import { shortId } from "../model/rules.ts";
import type { LiveRepository, OpenDocument } from "./live-repository.ts";
import { explain, tell } from "./messages.ts";
import { toLsp } from "./show.ts";

interface Applied {
  id: string;
  /** The document just before the edit. */
  before: OpenDocument;
  made: UnsavedSuggestion;
  /** The document's last text that had the edit. */
  lastText: string | undefined;
  isUndone: boolean;
  /** Whether the undo reopened the thread. If a person did, a redo must not resolve it. */
  isReopened: boolean;
}

/** Applies suggestions through the editor, where they can be undone. An undo reopens the thread; a redo resolves it. */
export class Suggestions {
  readonly #connection: Connection;
  #applied: Applied[] = [];
  #work = Promise.resolve();
  /** Whether the editor can refuse an edit that was made for an earlier version. */
  checksVersions = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async apply(repository: LiveRepository, workspace: Workspace, id: string): Promise<Comment[]> {
    let before: OpenDocument | undefined;
    let path = "";
    const { comments, made } = await applyUnsaved(workspace, id, async (edit) => {
      path = edit.path;
      before = repository.openDocuments().get(path);
      // Forget undone edits first, or this edit would be taken for a redo of one of them.
      this.#applied = this.#applied.filter((applied) => !(applied.isUndone && applied.before.uri === before?.uri));
      if (!before || before.text !== workspace.unsaved?.get(edit.path) || !(await this.#edit(before, edit)))
        throw invalidInput("the editor did not make the edit", "The document may have changed meanwhile. Try again.");
    });
    const lastText = repository.openDocuments().get(path)?.text;
    if (before && made) this.#applied.push({ id, before, made, lastText, isUndone: false, isReopened: false });
    return comments;
  }

  /** The editor reloads a file that git changes, so `git stash` and `git stash pop` come as an undo and a redo. */
  noteChange(uri: string, text: string): void {
    let isBefore = false;
    for (const applied of this.#applied.filter(({ before }) => before.uri === uri)) {
      // Going back to the text before one suggestion undoes the later ones too.
      isBefore ||= !applied.isUndone && applied.before.text === text;
      if (!applied.isUndone && !isBefore) applied.lastText = text;
      else if (!applied.isUndone) this.#reopen(applied, "undone");
      else if (applied.lastText === text) this.#resolve(applied);
    }
  }

  noteClose(uri: string): void {
    this.#forget(({ before }) => before.uri === uri);
  }

  close(): Promise<void> {
    this.#forget(() => true);
    return this.#work;
  }

  async #edit({ uri, version, text }: OpenDocument, edit: UnsavedEdit): Promise<boolean> {
    const newText = /^[^\n]*\r\n/.test(text) ? edit.text.replaceAll("\n", "\r\n") : edit.text;
    const edits = [{ range: { start: toLsp(edit.start), end: toLsp(edit.end) }, newText }];
    const { applied } = await this.#connection.workspace.applyEdit({
      label: "Apply suggestion",
      edit: this.checksVersions
        ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
        : { changes: { [uri]: edits } },
    });
    return applied;
  }

  #forget(isClosed: (applied: Applied) => boolean): void {
    for (const applied of this.#applied) if (isClosed(applied) && !applied.isUndone) this.#reopen(applied, "not saved");
    this.#applied = this.#applied.filter((applied) => !isClosed(applied));
  }

  #reopen(applied: Applied, reason: "undone" | "not saved"): void {
    const { id, made } = applied;
    applied.isUndone = true;
    this.#inTurn(async () => {
      applied.isReopened = (reason === "undone" || (await made.isUnsaved())) && (await made.takeBack());
      if (applied.isReopened)
        tell(this.#connection, "hint", `Suggestion ${shortId(id)} is open again, because its edit was ${reason}.`);
    });
  }

  #resolve(applied: Applied): void {
    applied.isUndone = false;
    this.#inTurn(async () => {
      if (applied.isReopened && (await applied.made.restore()))
        tell(this.#connection, "hint", `Suggestion ${shortId(applied.id)} is resolved, because its edit is back.`);
    });
  }

  #inTurn(work: () => Promise<void>): void {
    this.#work = this.#work.then(work).catch((error) => tell(this.#connection, "error", explain(error)));
  }
}
