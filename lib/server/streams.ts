import { finished } from "node:stream/promises";
import { withoutIgnoredFiles } from "../core/unignored.ts";
import { watchThreads } from "../core/watch.ts";
import { watchFiles } from "../core/watch-files.ts";
import type { Workspace } from "../core/workspace.ts";
import type { Exchange } from "./http.ts";

type Start = (send: (event: object) => void) => Promise<{ close(): Promise<void> }>;

/** What `margin watch --json` prints. */
export async function streamThreads(opened: Workspace, exchange: Exchange): Promise<void> {
  const { workspace } = await withoutIgnoredFiles(opened);
  await stream(exchange, (send) => watchThreads(workspace, send));
}

/** Tells the page to look again: once when watching has begun, and then after every change. */
export function streamHints(workspace: Workspace, exchange: Exchange): Promise<void> {
  return stream(exchange, async (send) => {
    const watcher = await watchFiles(workspace, () => send({}));
    const documents = exchange.url.searchParams.getAll("document");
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
