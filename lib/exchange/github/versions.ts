import { type Document, toDocument } from "../../core/document.ts";
import type { View } from "../../core/view.ts";
import { findCommit } from "../../git/objects.ts";
import type { Api } from "./api.ts";

/** Files as they were in a commit: from this clone if it has the commit, and else from GitHub. */
export class Versions {
  readonly #view: View;
  readonly #api: Api;
  readonly #views = new Map<string, Promise<View | undefined>>();
  readonly #documents = new Map<string, Promise<Document | undefined>>();

  constructor(view: View, api: Api) {
    this.#view = view;
    this.#api = api;
  }

  /** Undefined when this clone lacks the revision. */
  at(revision: string): Promise<View | undefined> {
    return remembered(this.#views, revision, async () => {
      const commit = await findCommit(this.#view.workspace.git, revision);
      return commit === undefined ? undefined : this.#view.at(commit);
    });
  }

  document(commit: string, path: string): Promise<Document | undefined> {
    return remembered(this.#documents, `${commit}:${path}`, async () => {
      const view = await this.at(commit);
      if (view) return view.document(path);
      const bytes = await this.#api.contents(commit, path);
      return bytes && toDocument(path, bytes);
    });
  }
}

function remembered<Value>(known: Map<string, Value>, key: string, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
