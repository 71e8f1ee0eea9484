import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { View } from "../../core/read/view.ts";
import { findCommit } from "../../git/objects.ts";
import { isObjectId } from "../../model/anchor.ts";

/** The commits that a source names, each looked up once. */
export class Commits {
  readonly #view: View;
  readonly #views = new Map<string, View | undefined>();

  constructor(view: View) {
    this.#view = view;
  }

  /** Undefined if the clone lacks it. Only an id will do: a branch's name no longer means what it did. */
  async at(commit: string): Promise<View | undefined> {
    if (!this.#views.has(commit)) {
      const id = commit.toLowerCase();
      const found = isObjectId(id) ? await findCommit(this.#view.workspace.git, id) : undefined;
      this.#views.set(commit, found === undefined ? undefined : await this.#view.at(found));
    }
    return this.#views.get(commit);
  }

  async textAt(commit: string, path: string): Promise<DocumentText | undefined> {
    return (await (await this.at(commit))?.document(path))?.text;
  }
}
