import { stampOfGit } from "../../git/activity.ts";
import { toMarginError } from "../../model/errors.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import type { Document } from "../read/document.ts";
import { View } from "../read/view.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { namedDocument, placeById } from "../tracking/placing.ts";
import type { Warning, Workspace } from "../workspace.ts";
import { changesBetween, type Reading, type ThreadChange } from "./changes.ts";
import { waitForGit, watchFiles } from "./watch-files.ts";

/** `ready` comes first, once. Whatever changes after it is reported. */
export type WatchEvent = { type: "ready" } | ThreadChange;

export interface Watcher {
  /** No event is delivered after this is called. */
  close(): Promise<void>;
}

interface Index {
  threads: Reading;
  /** The versions of the documents that the threads were placed in. */
  documents: ReadonlyMap<string, Document>;
  gitStamp: string;
  /** Every path where a change could move a thread. */
  paths: ReadonlySet<string>;
}

/** Reports each net change to the conversation until it is closed. Resolves once `ready` has been delivered. */
export async function watchThreads(given: Workspace, listener: (event: WatchEvent) => void): Promise<Watcher> {
  const workspace: Workspace = { ...given, warn: withoutRepeats(given.warn) };
  let index: Index = { threads: new Map(), documents: new Map(), gitStamp: "", paths: new Set() };
  let isClosed = false;
  let isQueued = true;
  let work = Promise.resolve();

  const advance = async (): Promise<void> => {
    let next: Index;
    // What was read while git rewrote the files is half of one branch and half of another.
    do next = await readIndex(new View(workspace), index);
    while ((await waitForGit(workspace, () => isClosed)) && !isClosed);
    index = next;
    files.setDocuments(index.paths);
  };
  const warn = (what: string, error: unknown): void =>
    workspace.warn({ level: "warning", message: `${what}: ${toMarginError(error).message}` });
  const deliver = (event: WatchEvent): void => {
    try {
      if (!isClosed) listener(event);
    } catch (error) {
      warn("the listener of a watch failed", error);
    }
  };
  const refresh = async (): Promise<void> => {
    isQueued = false;
    if (isClosed) return;
    const before = index.threads;
    await advance();
    for (const change of changesBetween(before, index.threads)) deliver(change);
  };
  const lookAgain = (): void => {
    if (isQueued) return;
    isQueued = true;
    work = work.then(refresh).catch((error) => warn("could not read the comments; still watching", error));
  };

  const files = await watchFiles(workspace, lookAgain);
  isQueued = false;
  work = advance().then(() => deliver({ type: "ready" }));
  await work.catch(async (error) => {
    isClosed = true;
    await files.close();
    throw toMarginError(error);
  });
  return {
    async close(): Promise<void> {
      isClosed = true;
      await Promise.all([files.close(), work]);
    },
  };
}

/** An unchanged log gives the same threads and an unchanged file the same document, so their places are kept. */
async function readIndex(view: View, earlier: Index): Promise<Index> {
  const gitStamp = stampOfGit(view.workspace);
  const all = await view.threads();
  const paths = new Set(all.filter(isVisible).map(namedDocument));
  const documents = await view.snapshot.readDocuments(paths, { onlyToCompare: true });
  const isStillRight = ({ thread, document: path, location }: PlacedThread): boolean => {
    const document = documents.get(path);
    // Where a document has gone to depends on more than one file, so that is always asked again.
    if (path !== namedDocument(thread) || !document || document !== earlier.documents.get(path)) return false;
    // With no passage to show that this is the right file, a rename that git has recorded since may say otherwise.
    return gitStamp === earlier.gitStamp || location?.start !== undefined;
  };
  const threads = new Map<string, PlacedThread>();
  const unplaced: Thread[] = [];
  for (const thread of all) {
    const known = earlier.threads.get(thread.id);
    if (known?.thread === thread && (!isVisible(thread) || isStillRight(known))) threads.set(thread.id, known);
    else unplaced.push(thread);
  }
  for (const [id, placed] of await placeById(view, unplaced)) {
    threads.set(id, placed);
    if (isVisible(placed.thread)) paths.add(placed.document);
  }
  return { threads, documents, gitStamp, paths };
}

/** Every reading meets the same unreadable line again. */
function withoutRepeats(warn: (warning: Warning) => void): (warning: Warning) => void {
  const given = new Set<string>();
  return (warning) => {
    if (!given.has(warning.message)) warn(warning);
    given.add(warning.message);
  };
}
