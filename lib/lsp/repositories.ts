import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { findDocumentOf, findWorkspace } from "../core/read/folder.ts";
import type { Workspace, WorkspaceOptions } from "../core/workspace.ts";
import { toMarginError } from "../model/errors.ts";
import { type Audience, LiveRepository, type OpenDocument } from "./live-repository.ts";

/** The repository that a URI is in. `path` is missing for a folder, and `buffer` for a file that is not open. */
export interface Home {
  repository: LiveRepository;
  path?: string;
  buffer?: OpenDocument;
}

/**
 * The work trees that an editor's folders and open documents are in. Each is watched for as long as it has one.
 * Calls take effect in the order that they were made, although finding a work tree may take a while.
 */
export class Repositories {
  readonly #options: WorkspaceOptions;
  readonly #audience: Audience;
  readonly #byRoot = new Map<string, LiveRepository>();
  readonly #folders = new Map<string, LiveRepository>();
  readonly #documents = new Map<string, Partial<Home>>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(options: WorkspaceOptions, audience: Audience) {
    this.#options = options;
    this.#audience = audience;
  }

  addFolder(uri: string): Promise<void> {
    return this.#quietly(async () => {
      const folder = fileOf(uri);
      const workspace = folder && (await findWorkspace(folder, this.#options));
      if (workspace) this.#folders.set(uri, this.#watch(workspace, folder));
    });
  }

  removeFolder(uri: string): Promise<void> {
    return this.#quietly(async () => {
      this.#folders.delete(uri);
      await this.#closeUnused();
    });
  }

  /** For a document that was opened or changed. */
  setDocument(buffer: OpenDocument): Promise<void> {
    return this.#quietly(async () => {
      const home = this.#documents.get(buffer.uri) ?? (await this.#discover(buffer.uri));
      this.#settle(home, buffer);
    });
  }

  closeDocument(uri: string): Promise<void> {
    return this.#quietly(async () => {
      this.#documents.get(uri)?.repository?.closeBuffer(uri);
      this.#documents.delete(uri);
      await this.#closeUnused();
    });
  }

  /** Undefined outside a repository. That is asked again each time, because `git init` may have run since. */
  homeOf(uri: string): Promise<Home | undefined> {
    return this.#inTurn(async () => {
      const known = this.#documents.get(uri);
      const atRoot = [...this.#byRoot.values()].find(({ name }) => fileOf(name.root) === fileOf(uri));
      if (atRoot) return { repository: atRoot };
      const home = known?.repository ? known : { ...(await this.#discover(uri)), buffer: known?.buffer };
      if (home !== known && home.buffer) this.#settle(home, home.buffer);
      return home.repository && { ...home, repository: home.repository };
    });
  }

  close(): Promise<void> {
    return this.#quietly(async () => {
      await Promise.all([...this.#byRoot.values()].map((repository) => repository.close()));
      for (const table of [this.#byRoot, this.#folders, this.#documents]) table.clear();
    });
  }

  #settle({ repository, path }: Partial<Home>, buffer: OpenDocument): void {
    this.#documents.set(buffer.uri, { repository, path, buffer });
    if (path !== undefined) repository?.setBuffer(path, buffer);
  }

  async #discover(uri: string): Promise<Partial<Home>> {
    const file = fileOf(uri);
    const found = file && (await findDocumentOf(file, this.#options));
    return found ? { repository: this.#watch(found.workspace, dirname(file)), path: found.path } : {};
  }

  /** `inside` is a folder of the work tree, as the editor names it. */
  #watch(workspace: Workspace, inside: string): LiveRepository {
    const { root } = workspace;
    const repository =
      this.#byRoot.get(root) ?? new LiveRepository({ ...workspace, cwd: root }, spell(root, inside), this.#audience);
    this.#byRoot.set(root, repository);
    return repository;
  }

  async #closeUnused(): Promise<void> {
    const inFolders = new Set(this.#folders.values());
    for (const [root, repository] of this.#byRoot) {
      if (inFolders.has(repository) || repository.openDocuments().size > 0) continue;
      this.#byRoot.delete(root);
      await repository.close();
    }
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** For notifications, which get no response: a failure is logged as a warning. */
  #quietly(work: () => Promise<void>): Promise<void> {
    return this.#inTurn(work).catch((error) =>
      this.#options.onWarning?.({ level: "warning", message: toMarginError(error).message }),
    );
  }
}

/** Undefined for what is no file on this machine, such as an untitled document. */
function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The root as the editor names it. If that is through a symlink, the editor would take real paths for other files. */
function spell(root: string, inside: string): string {
  try {
    for (let folder = inside; folder !== dirname(folder); folder = dirname(folder))
      if (realpathSync.native(folder) === root) return folder;
  } catch {
    // A folder was removed meanwhile.
  }
  return root;
}
