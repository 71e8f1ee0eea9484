import { DocumentText } from "../../anchor/document-text.ts";
import type { Conversation } from "../../core/comment.ts";
import type { Changes, DocumentData, FileEdits, Overview } from "../../server/page-data.ts";
import { type Rendering, renderDocument } from "../render/rendering.ts";
import { RequestError, read } from "./api.ts";
import { app, type OpenDocument } from "./app.ts";
import { followDrafts, restoreDrafts } from "./drafts.ts";
import { hrefOf, type Route } from "./route.ts";

let running: Promise<void> = Promise.resolve();
let waiting: Promise<void> | undefined;

/** Reads everything again. Readings never overlap, and however many are asked for during one, one more follows. */
export function refresh(): Promise<void> {
  waiting ??= running.then(() => {
    waiting = undefined;
    running = load().catch(report);
    return running;
  });
  return waiting;
}

function report(error: Error): void {
  const status = error instanceof RequestError ? error.status : undefined;
  if (status === 0 || status === 401) app.set({ connection: status === 0 ? "down" : "refused" });
  else app.set({ connection: "live", problem: error.message, open: undefined });
}

async function load(): Promise<void> {
  const asked = app.state.route;
  // The document is asked for first, so that it renders while the server counts the threads of all the others.
  const [found, overview] = await Promise.all([readRoute(asked), readOverview()]);
  const substitute = found.changes ? undefined : chooseDocument(asked, found.open, overview);
  const { open, changes } = substitute ? await readRoute({ ...asked, document: substitute }) : found;
  if (open?.rendering) await followDrafts(open.rendering.text);
  if (app.state.route !== asked) return;
  if (open && open.path !== asked.document) {
    app.set({ route: { ...asked, document: open.path } });
    history.replaceState(null, "", hrefOf(app.state.route));
  }
  app.set({ connection: "live", problem: undefined, changes, open });
}

async function readOverview(): Promise<Overview> {
  const overview = await read<Overview>("overview");
  if (!app.state.overview) restoreDrafts(overview.root);
  // Another repository is now served on this port, and nothing on the page is about that one.
  else if (app.state.overview.root !== overview.root) location.replace("/");
  app.set({ overview });
  return overview;
}

/** With no document named, one that is being discussed; for a folder, its README. */
function chooseDocument({ document }: Route, open: OpenDocument | undefined, overview: Overview): string | undefined {
  if (open?.rendering || open?.reason) return undefined;
  const folder = document ? `${document}/` : "";
  const inside = overview.documents.filter((path) => path.startsWith(folder));
  const readme = inside.find((path) => /^(?:readme|index)\.md$/i.test(path.slice(folder.length)));
  const discussed = document ? undefined : overview.openThreads[0]?.[0];
  return discussed ?? readme ?? inside.find((path) => path.endsWith(".md")) ?? inside[0];
}

async function readRoute({ document, view, base }: Route): Promise<{ open?: OpenDocument; changes?: Changes }> {
  const changes = view === "changes" ? await read<Changes>("changes", { base, path: document }) : undefined;
  const path = changes ? changes.shown?.path : document;
  if (!path) return { changes };
  const { text, reason, threads } = await read<DocumentData>("document", { path });
  const rendering = reason ? undefined : await renderingOf(path, text, view, changes?.shown);
  return { changes, open: { path, reason, rendering, threads: keepUnchanged(threads) } };
}

let latest: { key: string; rendering: Rendering } | undefined;

async function renderingOf(
  path: string,
  text: DocumentData["text"],
  view: Route["view"],
  diff: FileEdits | undefined,
): Promise<Rendering | undefined> {
  if (!text && !diff?.edits.length) return undefined;
  const { source = "", blob = "" } = text ?? {};
  const key = JSON.stringify([path, blob, view, diff]);
  if (latest?.key !== key)
    latest = { key, rendering: await renderDocument(new DocumentText(path, source, blob), view === "source", diff) };
  return latest.rendering;
}

/** A card is drawn again only when its thread is a new object. */
function keepUnchanged(threads: Conversation[]): Conversation[] {
  const known = new Map(app.state.open?.threads.map((thread) => [JSON.stringify(thread), thread]));
  return threads.map((thread) => known.get(JSON.stringify(thread)) ?? thread);
}
