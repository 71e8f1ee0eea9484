import { type UnignoredWorkspace, withoutIgnoredFiles } from "../core/read/unignored.ts";
import type { Workspace } from "../core/workspace.ts";
import { readChanges, readFileChanges } from "./changes.ts";
import { type Exchange, Refusal, readJson, requireMethod, sendJson } from "./http.ts";
import { sendImage } from "./images.ts";
import { PAGE_POST_ROUTES, POST_ROUTES } from "./operations.ts";
import { readCommits, readContext, readDocument, readInbox, readOverview, readPeople } from "./page-data.ts";
import { streamHints, streamThreads } from "./streams.ts";

type Handler = (workspace: Workspace, exchange: Exchange) => Promise<void>;

/** Those under /api/page are the page's own, and change with it. */
const GET_ROUTES = new Map<string, Handler>([
  ["/api/events", streamThreads],
  ["/api/page/hints", streamHints],
  ["/api/page/image", sendImage],
  ["/api/page/root", async ({ root }, { response }) => sendJson(response, root)],
  ["/api/page/overview", asJson(readOverview)],
  ["/api/page/document", asJson(readDocument)],
  ["/api/page/context", asJson(readContext)],
  ["/api/page/changes", asJson(readChanges)],
  ["/api/page/files", sendFileChanges],
  ["/api/page/commits", asJson(readCommits)],
  ["/api/page/inbox", asJson(readInbox)],
  ["/api/page/people", asJson(readPeople)],
]);

/** Answers a request that has passed the guards. */
export async function route(opened: Workspace, exchange: Exchange): Promise<void> {
  const { request, response, url } = exchange;
  const handler = GET_ROUTES.get(url.pathname);
  if (handler) {
    requireMethod(exchange, "GET");
    return handler(opened, exchange);
  }
  const perform = POST_ROUTES.get(url.pathname) ?? PAGE_POST_ROUTES.get(url.pathname);
  if (!perform)
    throw new Refusal(404, `no such route '${url.pathname}'`, `POST to one of: ${[...POST_ROUTES.keys()].join(", ")}.`);
  requireMethod(exchange, "POST");
  const input = await readJson(request);
  const { workspace } = await withoutIgnoredFiles(opened);
  sendJson(response, await perform(workspace, input, request.headers["if-match"]));
}

function asJson(read: (files: UnignoredWorkspace, query: URLSearchParams) => Promise<unknown>): Handler {
  return async (opened, { response, url }) =>
    sendJson(response, await read(await withoutIgnoredFiles(opened), url.searchParams));
}

async function sendFileChanges(opened: Workspace, { response, url }: Exchange): Promise<void> {
  sendJson(response, await readFileChanges(opened, url.searchParams, () => withoutIgnoredFiles(opened)));
}
