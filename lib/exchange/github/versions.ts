import { type Document, toDocument } from "../../core/read/document.ts";
import type { View } from "../../core/read/view.ts";
import { Commits } from "../common/commits.ts";
import type { Api } from "./api.ts";

/** Files as they were in a commit: from this clone if it has the commit, and else from GitHub. */
export class Versions {
  readonly #commits: Commits;
  readonly #api: Api;
  readonly #documents = new Map<string, Promise<Document | undefined>>();

  constructor(view: View, api: Api) {
    this.#commits = new Commits(view);
    this.#api = api;
  }

  /** Undefined when this clone lacks the revision. */
  at(revision: string): Promise<View | undefined> {
    return this.#commits.at(revision);
  }

  document(commit: string, path: string): Promise<Document | undefined> {
    const key = `${commit}:${path}`;
    const document = this.#documents.get(key) ?? this.#read(commit, path);
    this.#documents.set(key, document);
    return document;
  }

  async #read(commit: string, path: string): Promise<Document | undefined> {
    const view = await this.at(commit);
    if (view) return view.document(path);
    const bytes = await this.#api.contents(commit, path);
    return bytes && toDocument(path, bytes);
  }
}
