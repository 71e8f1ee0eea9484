import { isVisible, type Thread } from "../model/thread.ts";
import { namedDocument, type PlacedThread, placeThreads } from "./placing.ts";
import type { View } from "./view.ts";

/** Threads by id, each with its place. Deleted ones are kept, but nobody needs to know where they are. */
export async function placeById(view: View, threads: readonly Thread[]): Promise<Map<string, PlacedThread>> {
  const placed = await placeThreads(view, threads.filter(isVisible));
  for (const thread of threads) {
    if (!isVisible(thread)) placed.push({ thread, document: namedDocument(thread), location: null });
  }
  return new Map(placed.map((one) => [one.thread.id, one]));
}
