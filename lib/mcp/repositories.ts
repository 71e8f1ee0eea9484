import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Field } from "../core/fields.ts";
import type { Workspace } from "../core/workspace.ts";
import { invalidInput, MarginError } from "../model/errors.ts";

export const FOLDER_FIELD: Field = {
  type: "string",
  describe: "The absolute path of your work tree, if it is not where the server started",
};

/** Finds the work tree that a call is about. Clients start a server where they like, and agents move to worktrees. */
export class Repositories {
  readonly #start: string;
  readonly #open: (folder: string) => Promise<Workspace>;
  readonly #opened = new Map<string, Workspace>();
  #home: Workspace | undefined;

  constructor(start: string, open: (folder: string) => Promise<Workspace>) {
    this.#start = start;
    this.#open = open;
  }

  /** `roots` are the client's own folders, which are asked for only outside a repository. */
  async choose(folder: unknown, document: unknown, roots: () => Promise<string[]>): Promise<Workspace> {
    this.#home ??= await this.#around(this.#start);
    const home = this.#home;
    const isAllowed = ({ commonDir }: Workspace): boolean => !home || home.commonDir === commonDir;
    if (typeof folder === "string") {
      const named = await this.#open(resolve(this.#start, folder));
      if (isAllowed(named)) return this.#kept(named);
      throw invalidInput(
        `'${folder}' is in another repository`,
        `This server works only in ${home?.root} and its worktrees.`,
      );
    }
    const holder = typeof document === "string" ? await this.#holderOf(document) : undefined;
    if (holder && isAllowed(holder)) return this.#kept(holder);
    if (home) return home;
    const offered = (await Promise.all((await roots()).map((root) => this.#around(root)))).filter((one) => !!one);
    if (offered[0] && offered.length === 1) return this.#kept(offered[0]);
    throw invalidInput(
      `this server was started in ${this.#start}, which is not in a git repository`,
      "Give the repository's absolute path as 'folder', or start the server with `margin mcp -C DIR`.",
    );
  }

  /** The work tree that holds a document, if its path is absolute or leads into a nested work tree. */
  async #holderOf(document: string): Promise<Workspace | undefined> {
    if (isAbsolute(document)) return this.#around(document);
    for (let folder = dirname(document); folder !== dirname(folder); folder = dirname(folder)) {
      const holder = existsSync(join(this.#start, folder, ".git")) && (await this.#around(join(this.#start, folder)));
      if (holder) return { ...holder, cwd: this.#start };
    }
    return undefined;
  }

  async #around(path: string): Promise<Workspace | undefined> {
    const isFolder = existsSync(path) && statSync(path).isDirectory();
    return this.#open(isFolder ? path : dirname(path)).catch((error) => {
      if (error instanceof MarginError && error.kind === "invalid-input") return undefined;
      throw error;
    });
  }

  /** Reuses a work tree's workspace, so that what it has read is remembered from call to call. */
  #kept(workspace: Workspace): Workspace {
    const earlier = workspace.root === this.#home?.root ? this.#home : this.#opened.get(workspace.root);
    if (!earlier) this.#opened.set(workspace.root, workspace);
    return { ...(earlier ?? workspace), cwd: workspace.cwd };
  }
}
