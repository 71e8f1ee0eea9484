import { randomBytes } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { resolveDocument } from "../core/read/document-name.ts";
import { withoutIgnoredFiles } from "../core/read/unignored.ts";
import { View } from "../core/read/view.ts";
import type { Workspace } from "../core/workspace.ts";
import { invalidInput } from "../model/errors.ts";
import { loadAssets } from "./assets.ts";
import { requireOwnOrigin, requireToken, SAFETY_HEADERS } from "./guards.ts";
import { Refusal, requireMethod, sendError } from "./http.ts";
import { LOOPBACK, listen } from "./listen.ts";
import { readDocument } from "./page-data.ts";
import { route } from "./routes.ts";

export interface ServeOptions {
  /** The document that the URL opens, named as on the command line. */
  document?: string;
  /** The branch that the URL opens, in place of the work tree. */
  ref?: string;
  /** 0 takes any free port. */
  port?: number;
}

interface RunningServer {
  /** The page's address, with the token. */
  url: string;
  port: number;
  token: string;
  close(): Promise<void>;
}

export async function startServer(
  opened: Workspace,
  { document, ref, port: wanted }: ServeOptions,
): Promise<RunningServer> {
  const token = randomBytes(24).toString("hex");
  const query = new URLSearchParams({ token });
  const workspace = forRequests(opened);
  const view = await new View(opened).at(ref);
  if (ref !== undefined) query.set("ref", ref);
  const path = document === undefined ? undefined : resolveDocument(view, document);
  if (path !== undefined) query.set("doc", ref === undefined ? await prepare(workspace, path) : path);
  const assets = loadAssets();

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeaders(SAFETY_HEADERS);
    requireOwnOrigin(request);
    const url = URL.parse(request.url ?? "", `http://${LOOPBACK}`);
    if (!url) throw new Refusal(400, "the URL is not valid");
    const exchange = { request, response, url };
    // The page's own files hold nothing of the repository, and a reload asks for them without the token.
    const asset = assets.get(url.pathname);
    if (asset) {
      requireMethod(exchange, "GET");
      response.writeHead(200, { "Content-Type": asset.type }).end(asset.bytes);
    } else {
      requireToken(exchange, token);
      await route(workspace, exchange);
    }
  }

  const server = createServer((request, response) => {
    respond(request, response).catch((error) => sendError(response, error));
  });
  const port = await listen(server, workspace, wanted);
  return {
    url: `http://${LOOPBACK}:${port}/?${query}`,
    port,
    token,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** Reads the first document as the page is about to, so that the page finds it parsed. Gives its path back. */
async function prepare(workspace: Workspace, path: string): Promise<string> {
  const files = await withoutIgnoredFiles(workspace);
  if (!files.documents.includes(path))
    throw invalidInput(`git ignores '${path}', so it is not served`, "Track it with `git add --force`.");
  await readDocument(files, new URLSearchParams({ path }));
  return path;
}

/** Paths start at the root. The page reads again and again, so a warning is given once, and hints not at all. */
function forRequests(workspace: Workspace): Workspace {
  const given = new Set<string>();
  return {
    ...workspace,
    cwd: workspace.root,
    progress: () => {},
    warn(warning): void {
      if (warning.level === "hint" || given.has(warning.message)) return;
      given.add(warning.message);
      workspace.warn(warning);
    },
  };
}
