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
}

/** Has the editor make suggestions as edits of its own, and reopens a thread whose edit is undone or never saved. */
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
    const { comments, made } = await applyUnsaved(workspace, id, async (edit) => {
      before = repository.openDocuments().get(edit.path);
      if (!before || before.text !== workspace.unsaved?.get(edit.path) || !(await this.#edit(before, edit)))
        throw invalidInput("the editor did not make the edit", "The document may have changed meanwhile. Try again.");
    });
    if (before && made) this.#applied.push({ id, before, made });
    return comments;
  }

  noteChange(uri: string, text: string): void {
    // Going back to the text before one suggestion undoes the later ones too.
    const first = this.#applied.findIndex(({ before }) => before.uri === uri && before.text === text);
    if (first >= 0) this.#settle(({ before }, index) => before.uri === uri && index >= first, "undone");
  }

  noteClose(uri: string): void {
    this.#settle(({ before }) => before.uri === uri, "not saved");
  }

  close(): Promise<void> {
    this.#settle(() => true, "not saved");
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

  #settle(isOver: (applied: Applied, index: number) => boolean, reason: "undone" | "not saved"): void {
    const over = this.#applied.filter(isOver);
    this.#applied = this.#applied.filter((applied) => !over.includes(applied));
    for (const { id, made } of over) {
      this.#work = this.#work
        .then(async () => {
          if ((reason === "undone" || (await made.isUnsaved())) && (await made.takeBack()))
            tell(this.#connection, "hint", `Suggestion ${shortId(id)} is open again, because its edit was ${reason}.`);
        })
        .catch((error) => tell(this.#connection, "error", explain(error)));
    }
  }
}
