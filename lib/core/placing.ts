import { locate, locateUnchanged } from "../anchor/locate.ts";
import { type Anchor, type Location, quoteOf } from "../model/anchor.ts";
import { groupBy } from "../model/collections.ts";
import type { Thread } from "../model/thread.ts";
import { documentOfLog } from "../store/log-paths.ts";
import type { View } from "./view.ts";

/** A thread and where it is now. The location is null for a comment on a whole document that still exists. */
export interface PlacedThread {
  thread: Thread;
  document: string;
  location: Location | null;
}

const ORPHANED: Location = { state: "orphaned" };

/** Works out where threads are in the view's files. The results come in no particular order. */
export async function placeThreads(view: View, threads: readonly Thread[]): Promise<PlacedThread[]> {
  const byDocument = groupBy(threads, (thread) => thread.placement?.document ?? documentOfLog(thread.log));
  const documents = await view.snapshot.readDocuments(byDocument.keys());
  const placed: PlacedThread[] = [];
  for (const [path, own] of byDocument) {
    const document = documents.get(path);
    const moved: { result: PlacedThread; anchor: Anchor }[] = [];
    for (const thread of own) {
      const anchor = thread.placement?.anchor ?? {};
      const result: PlacedThread = { thread, document: path, location: document && !quoteOf(anchor) ? null : ORPHANED };
      placed.push(result);
      if (!document?.text || !quoteOf(anchor)) continue;
      const location = locateUnchanged(document.text, anchor);
      if (location) result.location = location;
      else moved.push({ result, anchor });
    }
    if (!document?.text || moved.length === 0) continue;
    const locations = await locate(
      document.text,
      moved.map(({ anchor }) => anchor),
      async () => [],
    );
    for (const [index, { result }] of moved.entries()) result.location = locations[index] ?? ORPHANED;
  }
  return placed;
}

export async function placeThread(view: View, thread: Thread): Promise<PlacedThread> {
  const [placed] = await placeThreads(view, [thread]);
  return placed ?? { thread, document: documentOfLog(thread.log), location: ORPHANED };
}
