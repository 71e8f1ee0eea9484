import type { DocumentText } from "../../anchor/document/document-text.ts";
import { locateUnchanged } from "../../anchor/find/locate.ts";
import { type Anchor, fateOf, type Location, ORPHANED, quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { addTo } from "../../model/collections.ts";
import { isVisible, type Placement, type Thread } from "../../model/thread.ts";
import { documentOfLog } from "../../store/log-paths.ts";
import type { Document } from "../read/document.ts";
import type { View } from "../read/view.ts";
import { groundsOf } from "./grounds.ts";
import type { Stray } from "./moved-passages.ts";

/** A thread and where it is now. The location is null for a comment on a whole document that still exists. */
export interface PlacedThread {
  thread: Thread;
  document: string;
  location: Location | null;
}

interface Unsettled {
  placement: Placement;
  result: PlacedThread;
}

/** Works out where threads are in the view's files, in the order given. Each answer is independent of the others. */
export async function placeThreads(view: View, threads: readonly Thread[]): Promise<PlacedThread[]> {
  const all = threads.map((thread): Unsettled => {
    const placement = thread.placement ?? { document: namedDocument(thread), anchor: {}, at: thread.updatedAt };
    return { placement, result: { thread, document: placement.document, location: ORPHANED } };
  });
  const paths = new Set(all.map(({ placement }) => placement.document));
  const documents = await view.snapshot.readDocuments(paths, { onlyToCompare: true });
  const unsettled = all.filter((one) => !settleIfUnchanged(one, documents.get(one.placement.document)));
  const grounds = groundsOf(view);
  for (const { placement, result } of grounds ? all : [])
    grounds?.sawNamedFile(result.thread.log, placement.document, documents.has(placement.document));
  for (const { placement, result } of unsettled) grounds?.follow(placement, result.thread.log);
  if (unsettled.length > 0) await track(view, unsettled);
  return all.map(({ result }) => result);
}

export async function placeThread(view: View, thread: Thread): Promise<PlacedThread> {
  const [placed] = await placeThreads(view, [thread]);
  return placed ?? { thread, document: namedDocument(thread), location: ORPHANED };
}

export function fateOfPlaced({ thread, location }: PlacedThread): ReturnType<typeof fateOf> {
  return fateOf({ location, removed: thread.placement?.anchor.side === "old" });
}

/** The path that a thread's events name. The document may have been renamed since. */
export function namedDocument(thread: Thread): string {
  return thread.placement?.document ?? documentOfLog(thread.log);
}

function settleIfUnchanged({ placement, result }: Unsettled, document: Document | undefined): boolean {
  const location = locationIfUnchanged(placement, document);
  if (location !== undefined) Object.assign(result, { location, document: document?.path ?? result.document });
  return location !== undefined;
}

/** The usual case, which needs neither git nor a parser: the document is the very text that was commented on. */
function locationIfUnchanged(
  { anchor, document: path }: Placement,
  document: Document | undefined,
): Location | null | undefined {
  if (path === WHOLE_BRANCH) return null;
  if (!document?.text || document.text.blob !== anchor.blob) return undefined;
  return quoteOf(anchor) ? locateUnchanged(document.text, anchor) : null;
}

/** Finds each thread's document, then its passage there, and last the passages that may have gone to other files. */
async function track(view: View, unsettled: readonly Unsettled[]): Promise<void> {
  const [{ findWhereabouts }, { relocate }] = await Promise.all([import("./whereabouts.ts"), import("./relocate.ts")]);
  const whereabouts = await findWhereabouts(
    view,
    unsettled.map(({ placement }) => placement),
  );
  const documents = await view.snapshot.readDocuments(new Set(Array.from(whereabouts.values(), ({ path }) => path)));
  const toSearch = new Map<DocumentText, Placement[]>();
  const followed = unsettled.flatMap((one) => {
    const { placement, result } = one;
    const { path = placement.document, isGone, isPostponed } = whereabouts.get(placement) ?? {};
    if (isPostponed) {
      view.postponed?.add(result.thread);
      return [];
    }
    const document = isGone ? undefined : documents.get(path);
    if (!isGone) groundsOf(view)?.sawDocument(placement, path, document);
    result.document = document?.path ?? path;
    if (document && !quoteOf(placement.anchor)) result.location = null;
    else if (document?.text && !settleIfUnchanged(one, document)) addTo(toSearch, document.text, placement);
    return { placement, result, isGone, text: document?.text };
  });

  const matches = await relocate(view, toSearch);
  const strays: Stray[] = [];
  for (const { placement, result, isGone, text } of followed) {
    const match = matches.get(placement);
    if (match) result.location = match.location;
    if (!(isGone || match?.mayHaveLeft) || !canChangeFile(placement.anchor)) continue;
    if (view.postponed) view.postponed.add(result.thread);
    else strays.push({ placement, home: result.document, text });
  }
  if (strays.length === 0) return;
  const destinations = await (await import("./moved-passages.ts")).findDestinations(view, strays);
  for (const { placement, result } of followed) Object.assign(result, destinations.get(placement));
}

/** Not so for removed lines, which are meant to be gone, nor for an imported quote, which may never have been here. */
function canChangeFile(anchor: Anchor): boolean {
  return quoteOf(anchor) !== undefined && Boolean(anchor.blob) && anchor.side !== "old";
}

/** Threads by id, each with its place. Deleted ones are kept, but nobody needs to know where they are. */
export async function placeById(view: View, threads: readonly Thread[]): Promise<Map<string, PlacedThread>> {
  const placed = await placeThreads(view, threads.filter(isVisible));
  for (const thread of threads) {
    if (!isVisible(thread)) placed.push({ thread, document: namedDocument(thread), location: null });
  }
  return new Map(placed.map((one) => [one.thread.id, one]));
}
