import { finished } from "node:stream/promises";
import { type WatchEvent, watchThreads } from "../core/live/watch.ts";
import { watchFiles } from "../core/live/watch-files.ts";
import { withoutIgnoredFiles } from "../core/read/unignored.ts";
import { View } from "../core/read/view.ts";
import type { Workspace } from "../core/workspace.ts";
import { changedInWorkTree } from "./changes.ts";
import type { Exchange } from "./http.ts";

type Start = (send: (event: object) => void) => Promise<{ close(): Promise<void> }>;

/** What `margin watch --json` prints. */
export function streamThreads(workspace: Workspace, exchange: Exchange): Promise<void> {
  const waiting: WatchEvent[] = [];
  let sent = Promise.resolve();
  return stream(exchange, (send) => {
    // What git ignores changes while a stream is open, so it is asked anew for each burst of events.
    const flush = async (): Promise<void> => {
      const events = waiting.splice(0);
      if (events.length === 0) return;
      const view = new View((await withoutIgnoredFiles(workspace)).workspace);
      for (const event of events) send(asSeenFrom(view, event));
    };
    return watchThreads(workspace, (event) => {
      waiting.push(event);
      sent = sent.then(flush).catch(() => void exchange.response.destroy());
    });
  });
}

function asSeenFrom({ snapshot }: View, event: WatchEvent): WatchEvent {
  if (event.type === "ready" || !event.comment.location || snapshot.kindOf(event.comment.documentId)) return event;
  return { ...event, comment: { ...event.comment, location: { state: "orphaned" } } };
}

/** Tells the page to look again: once when watching has begun, and then after every change. */
export function streamHints(workspace: Workspace, exchange: Exchange): Promise<void> {
  return stream(exchange, async (send) => {
    const query = exchange.url.searchParams;
    const watcher = await watchFiles(workspace, () => send({}), { branches: query.has("branches") });
    const documents = query.has("changes") ? changedInWorkTree(workspace, query) : query.getAll("document");
    if (documents.length > 0) watcher.setDocuments(documents);
    else send({});
    return watcher;
  });
}

/** Server-sent events, until the client leaves. */
async function stream({ response }: Exchange, start: Start): Promise<void> {
  const left = finished(response).catch(() => {});
  response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
  const watcher = await start((event) => response.write(`data: ${JSON.stringify(event)}\n\n`));
  await left;
  await watcher.close();
}
