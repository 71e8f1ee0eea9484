import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { DocumentText } from "../anchor/document/document-text.ts";
import { type Index, type IndexWatcher, watchIndex } from "../core/live/watch.ts";
import { toDocument } from "../core/read/document.ts";
import { byDocumentOrder } from "../core/results/present.ts";
import type { PlacedThread } from "../core/tracking/placing.ts";
import { TypedDocument } from "../core/tracking/typing.ts";
import type { Workspace } from "../core/workspace.ts";
import { groupBy } from "../model/collections.ts";
import { toMarginError } from "../model/errors.ts";
import { isVisible } from "../model/thread.ts";
import type { DocumentThreads, RepositoryName, ShownThread } from "./protocol.ts";
import { showThread } from "./show.ts";

/** A document that the editor has open. It is replaced whole at each change. */
export interface OpenDocument {
  readonly uri: string;
  readonly text: string;
  readonly version: number;
}

export interface Audience {
  threads(document: DocumentThreads): void;
  changed(repository: RepositoryName): void;
  closed(repository: RepositoryName): void;
}

/** A document to show threads in, with everything that their positions depend on. */
interface Target {
  path: string;
  saved: readonly PlacedThread[];
  buffer?: OpenDocument;
}

/** Keystrokes that come faster than this cause one update. */
const PAUSE_MS = 10;
const NO_THREADS: readonly PlacedThread[] = [];

/** Tells an editor where the threads of one work tree are: in its open documents as typed, and in the others as saved. */
export class LiveRepository {
  readonly workspace: Workspace;
  /** The work tree's path as the editor spells it, which may be through a symlink. */
  readonly #root: string;
  readonly #audience: Audience;
  readonly #watcher: Promise<IndexWatcher | undefined>;
  readonly #open = new Map<string, { path: string; buffer: OpenDocument; typed: TypedDocument }>();
  readonly #shown = new Map<string, Target & { threads: ShownThread[] }>();
  #byDocument = new Map<string, readonly PlacedThread[]>();
  #documents: Index["documents"] = new Map();
  #work = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(workspace: Workspace, root: string, audience: Audience) {
    this.workspace = workspace;
    this.#root = root;
    this.#audience = audience;
    this.#watcher = watchIndex(workspace, (index) => this.#take(index)).catch((error) => this.#report(error));
  }

  get name(): RepositoryName {
    return { root: pathToFileURL(this.#root).href };
  }

  /** By path. */
  openDocuments(): Map<string, OpenDocument> {
    return new Map(Array.from(this.#open.values(), ({ path, buffer }) => [path, buffer]));
  }

  setBuffer(path: string, buffer: OpenDocument): void {
    const typed = this.#open.get(buffer.uri)?.typed ?? new TypedDocument(this.workspace);
    this.#open.set(buffer.uri, { path, buffer, typed });
    this.#showSoon();
  }

  closeBuffer(uri: string): void {
    this.#open.delete(uri);
    this.#showSoon();
  }

  /** As of the last change that the editor has sent. */
  async threadsIn(uri: string): Promise<ShownThread[]> {
    await this.#watcher;
    await this.#show();
    return this.#shown.get(uri)?.threads ?? [];
  }

  /** After a write of our own, so that it shows by the time that its command returns. */
  async lookAgain(): Promise<void> {
    await (await this.#watcher)?.lookAgain();
    await this.#show();
  }

  /** Stops watching, and clears this repository's threads from the editor. */
  async close(): Promise<void> {
    await (await this.#watcher)?.close();
    this.#open.clear();
    this.#byDocument.clear();
    await this.#show();
    this.#audience.closed(this.name);
  }

  #take({ threads, documents }: Index): void {
    const visible = [...threads.values()].filter(({ thread }) => isVisible(thread));
    // A document whose threads are the same keeps its list, and so is not shown again.
    const keepIfSame = ([path, own]: [string, PlacedThread[]]): [string, readonly PlacedThread[]] => {
      const before = this.#byDocument.get(path);
      return [path, before?.length === own.length && own.every((one, index) => one === before[index]) ? before : own];
    };
    this.#byDocument = new Map([...groupBy(visible, ({ document }) => document)].map(keepIfSame));
    this.#documents = documents;
    void this.#show().then(() => this.#audience.changed(this.name));
  }

  #showSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#show(), PAUSE_MS);
  }

  #show(): Promise<void> {
    clearTimeout(this.#timer);
    this.#work = this.#work.then(() => this.#showChanges()).catch((error) => this.#report(error));
    return this.#work;
  }

  async #showChanges(): Promise<void> {
    const [targets, documents] = [this.#targets(), this.#documents];
    const dropped = [...this.#shown].filter(([uri]) => !targets.has(uri));
    // On opening a file, the editor may spell its URI differently. Clearing the old spelling would clear the new too.
    const kept = new Set(dropped.length > 0 ? Array.from(targets.keys(), comparable) : []);
    for (const [uri, { path }] of dropped) {
      this.#shown.delete(uri);
      if (!kept.has(comparable(uri))) this.#audience.threads({ ...this.name, path, uri, threads: [] });
    }
    for (const [uri, target] of targets) {
      const { path, saved, buffer } = target;
      const before = this.#shown.get(uri);
      if (before?.saved === saved && before.buffer === buffer) continue;
      const [text, typed] = [buffer && textOf(path, buffer), this.#open.get(uri)?.typed];
      const placed = text && typed ? await typed.place(text, saved, documents.get(path)?.text) : saved;
      const threads = placed.toSorted(byDocumentOrder).map(showThread);
      this.#shown.set(uri, { ...target, threads });
      this.#audience.threads({ ...this.name, path, uri, version: buffer?.version, threads });
    }
  }

  /** By URI. The open documents come first, since someone is looking at them. */
  #targets(): Map<string, Target> {
    const targets = new Map<string, Target>();
    const openPaths = new Set<string>();
    for (const [uri, { path, buffer }] of this.#open) {
      const saved = this.#byDocument.get(path) ?? NO_THREADS;
      if (saved.length > 0) targets.set(uri, { path, saved, buffer });
      openPaths.add(path);
    }
    for (const [path, saved] of this.#byDocument)
      if (!openPaths.has(path)) targets.set(pathToFileURL(join(this.#root, path)).href, { path, saved });
    return targets;
  }

  #report(error: unknown): undefined {
    const message = `could not show the comments of ${this.#root}: ${toMarginError(error).message}`;
    this.workspace.warn({ level: "warning", message });
  }
}

function comparable(uri: string): string {
  return fileURLToPath(uri).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** Undefined for a file that is binary or too large, which takes comments only as a whole. */
function textOf(path: string, { text }: OpenDocument): DocumentText | undefined {
  return toDocument(path, new TextEncoder().encode(text)).text;
}
