import { stampOfGit } from "../../git/activity.ts";
import { toMarginError } from "../../model/errors.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { onBranch } from "../query/on-branch.ts";
import type { Document } from "../read/document.ts";
import { View } from "../read/view.ts";
import { namedDocument, type PlacedThread, placeById } from "../tracking/placing.ts";
import type { Warning, Workspace } from "../workspace.ts";
import { changesBetween, type Reading, type ThreadChange } from "./changes.ts";
import { waitForGit, watchFiles } from "./watch-files.ts";

/** `ready` comes first, once. Whatever changes after it is reported. */
export type WatchEvent = { type: "ready" } | ThreadChange;

export interface Watcher {
  /** No event is delivered after this is called. */
  close(): Promise<void>;
}

/** The conversation at one moment, with what its places were worked out from. */
export interface Index {
  threads: Reading;
  /** The versions of the documents that the threads were placed in. */
  documents: ReadonlyMap<string, Document>;
  gitStamp: string;
  /** Every path where a change could move a thread. */
  paths: ReadonlySet<string>;
}

export interface IndexWatcher extends Watcher {
  /** Reads again without waiting for a file to change, and resolves once the listener has been told. */
  lookAgain(): Promise<void>;
}

/**
 * Text that was cut may be pasted into any file, and to watch them all would cost too much. So when an edit takes a
 * passage away, it is sought again after pauses that grow, for about five minutes.
 */
const PAUSES = { firstMs: 250, growth: 1.4, longestMs: 90_000 };

/** Reports each net change to the conversation until it is closed. Resolves once `ready` has been delivered. */
export async function watchThreads(workspace: Workspace, listener: (event: WatchEvent) => void): Promise<Watcher> {
  const warn = withoutRepeats(workspace.warn);
  let before: Reading | undefined;
  let isClosed = false;
  const watcher = await watchIndex(workspace, ({ threads }) => {
    const events: WatchEvent[] = before ? changesBetween(before, threads) : [{ type: "ready" }];
    before = threads;
    for (const event of events) {
      try {
        if (!isClosed) listener(event);
      } catch (error) {
        warn(failure("the listener of a watch failed", error));
      }
    }
  });
  return {
    close(): Promise<void> {
      isClosed = true;
      return watcher.close();
    },
  };
}

/** Gives the whole conversation now, and again whenever it may have changed. Resolves after the first time. */
export async function watchIndex(given: Workspace, listener: (index: Index) => void): Promise<IndexWatcher> {
  const workspace: Workspace = { ...given, warn: withoutRepeats(given.warn) };
  let index: Index = { threads: new Map(), documents: new Map(), gitStamp: "", paths: new Set() };
  let isClosed = false;
  let isQueued = true;
  let work = Promise.resolve();
  const cut = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let isDue = false;

  const seekAfter = (pause: number): void => {
    clearTimeout(timer);
    if (pause > PAUSES.longestMs) cut.clear();
    if (isClosed || cut.size === 0) return;
    timer = setTimeout(() => {
      isDue = true;
      void lookAgain();
      seekAfter(pause * PAUSES.growth);
    }, pause);
  };

  const refresh = async (): Promise<void> => {
    isQueued = false;
    if (isClosed) return;
    const sought = new Set(isDue ? cut : []);
    isDue = false;
    let next: Index;
    // What was read while git rewrote the files is half of one branch and half of another.
    do next = await readIndex(new View(workspace), index, sought);
    while ((await waitForGit(workspace, () => isClosed)) && !isClosed);
    for (const id of cut) if (!isAdrift(next.threads.get(id))) cut.delete(id);
    const justCut = cutBetween(index.threads, next.threads);
    for (const id of justCut) cut.add(id);
    if (justCut.length > 0) seekAfter(PAUSES.firstMs);
    index = next;
    files.setDocuments(index.paths);
    if (!isClosed) listener(index);
  };
  const lookAgain = (): Promise<void> => {
    if (isQueued) return work;
    isQueued = true;
    work = work
      .then(refresh)
      .catch((error) => workspace.warn(failure("could not read the comments; still watching", error)));
    return work;
  };

  const files = await watchFiles(workspace, () => void lookAgain());
  work = refresh();
  await work.catch(async (error) => {
    isClosed = true;
    await files.close();
    throw toMarginError(error);
  });
  return {
    lookAgain,
    async close(): Promise<void> {
      isClosed = true;
      clearTimeout(timer);
      await Promise.all([files.close(), work]);
    },
  };
}

/** The threads that have lost their passage, or all or part of its text. */
function cutBetween(before: Reading, after: Reading): string[] {
  return [...after].flatMap(([id, now]) => {
    const was = before.get(id);
    return was && isAdrift(now) && was.location?.state !== now.location?.state ? [id] : [];
  });
}

function isAdrift(placed: PlacedThread | undefined): boolean {
  return (placed?.location?.state ?? "exact") !== "exact";
}

function failure(what: string, error: unknown): Warning {
  return { level: "warning", message: `${what}: ${toMarginError(error).message}` };
}

/** Reads the conversation again. A thread keeps its place if its log and its document are unchanged, unless `sought`. */
async function readIndex(view: View, earlier: Index, sought: ReadonlySet<string>): Promise<Index> {
  const gitStamp = stampOfGit(view.workspace);
  const { threads: all, shows } = await onBranch(view, await view.threads());
  const paths = new Set(all.filter(isVisible).map(namedDocument));
  const documents = await view.snapshot.readDocuments(paths, { onlyToCompare: true });
  const isStillRight = ({ thread, document: path, location }: PlacedThread): boolean => {
    if (sought.has(thread.id)) return false;
    const document = documents.get(path);
    // Where a document has gone to depends on more than one file, so that is always asked again.
    if (path !== namedDocument(thread) || !document || document !== earlier.documents.get(path)) return false;
    // Unless the passage is exact, a rename that has been staged or committed since may lead to another file.
    return gitStamp === earlier.gitStamp || location?.state === "exact";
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
  for (const [id, placed] of threads) if (!shows(placed)) threads.delete(id);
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
