import { DocumentText } from "../../anchor/document-text.ts";
import type { Conversation } from "../../core/comment.ts";
import type { Changes, DocumentData, Overview } from "../../server/page-data.ts";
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
  const early = asked.document ? readDocument(asked) : undefined;
  // Its failure is reported below, unless another comes first.
  early?.catch(() => {});
  const overview = await read<Overview>("overview");
  if (!app.state.overview) restoreDrafts(overview.root);
  // Another repository is now served on this port, and nothing on the page is about that one.
  else if (app.state.overview.root !== overview.root) return location.replace("/");
  app.set({ overview });
  const changes = asked.view === "changes" ? await read<Changes>("changes", { base: asked.base }) : undefined;

  const route = { ...asked, document: chooseDocument(asked, overview, changes) };
  const open = route.document ? await ((route.document === asked.document && early) || readDocument(route)) : undefined;
  if (app.state.route !== asked) return;
  if (open?.rendering) await followDrafts(open.rendering.text);
  if (route.document !== asked.document) {
    history.replaceState(null, "", hrefOf(route));
    app.set({ route });
  }
  app.set({ connection: "live", problem: undefined, changes, open });
}

/** With no document named, one that is being discussed; for a folder, its README. */
function chooseDocument({ document }: Route, overview: Overview, changes: Changes | undefined): string | undefined {
  const { documents, openThreads } = overview;
  if (changes) return changes.files.find(({ path }) => path === document)?.path ?? changes.files[0]?.path;
  const folder = document ? `${document}/` : "";
  const inside = documents.filter((path) => path.startsWith(folder));
  const readme = inside.find((path) => /^(?:readme|index)\.md$/i.test(path.slice(folder.length)));
  return document ? (readme ?? inside[0] ?? document) : (openThreads[0]?.[0] ?? readme ?? inside.find((path) => path.endsWith(".md")) ?? inside[0]);
}

async function readDocument({ document: path = "", view, base }: Route): Promise<OpenDocument> {
  const data = await read<DocumentData>("document", { path, base, diff: view === "changes" ? "yes" : undefined });
  return { path, reason: data.reason, rendering: await renderingOf(path, data, view), threads: keepUnchanged(data.threads) };
}

let latest: { key: string; rendering: Rendering } | undefined;

async function renderingOf(path: string, { text, diff }: DocumentData, view: Route["view"]): Promise<Rendering | undefined> {
  if (!text && !diff?.edits.length) return undefined;
  const { source = "", blob = "" } = text ?? {};
  const key = JSON.stringify([path, blob, view, diff?.base]);
  if (latest?.key !== key)
    latest = { key, rendering: await renderDocument(new DocumentText(path, source, blob), view === "source", diff) };
  return latest.rendering;
}

/** A card is drawn again only when its thread is a new object. */
function keepUnchanged(threads: Conversation[]): Conversation[] {
  const known = new Map(app.state.open?.threads.map((thread) => [JSON.stringify(thread), thread]));
  return threads.map((thread) => known.get(JSON.stringify(thread)) ?? thread);
}
