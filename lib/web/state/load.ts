import { DocumentText } from "../../anchor/document/document-text.ts";
import type { Comment } from "../../core/results/comment.ts";
import type { Changes } from "../../server/changes.ts";
import type { DocumentData, Inbox, Overview } from "../../server/page-data.ts";
import { type Rendering, renderDocument } from "../render/rendering.ts";
import { RequestError, read } from "./api.ts";
import { type AppState, app, shownThreads } from "./app.ts";
import { followDrafts, restoreDrafts } from "./drafts.ts";
import { contentsFor, fileLoader, wantedFiles } from "./load-files.ts";
import { restoreMarks } from "./marks.ts";
import { withComment } from "./merge-written.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import { inTreeOrder, isOpen, review } from "./review.ts";
import { comparisonOf, contentKey, hrefOf, isReview, type Route } from "./route.ts";

/** Reads everything again. Resolves once the document shows; the sidebar follows. */
export const refresh: () => Promise<void> = oneAtATime(() =>
  load()
    .catch(report)
    .finally(() => void refreshOverview()),
);

/** Counting the threads of every document can take a while, and nothing waits for it. */
const refreshOverview = oneAtATime(() => read<Overview>("overview").then((overview) => app.set({ overview }), report));

export const loadWantedFiles: () => Promise<void> = fileLoader(() => void refresh(), report);

let loadViews: (() => Promise<void>) | undefined;

/** `load` is called only once the server has answered: a browser never asks again for a module that it failed to get. */
export function beforeShowingReview(load: () => Promise<void>): void {
  loadViews = load;
}

let writes = 0;

/** Shows a comment that the server has just written, without waiting for the next reading. */
export function showWritten(comment: Comment): void {
  const { open, changes } = app.state;
  writes++;
  if (open?.path === comment.documentId) app.set({ open: { ...open, threads: withComment(open.threads, comment) } });
  if (changes) app.set({ changes: { ...changes, threads: withComment(changes.threads, comment) } });
  void refresh();
}

function report(error: Error): void {
  const status = error instanceof RequestError ? error.status : undefined;
  if (status === 0 || status === 401) app.set({ connection: status === 0 ? "down" : "refused" });
  else app.set({ connection: "live", problem: error.message });
}

async function load(): Promise<void> {
  const [asked, writesBefore] = [app.state.route, writes];
  const [first] = await Promise.all([readRoute(asked), readRoot().then(isReview(asked) ? loadViews : undefined)]);
  const route =
    first.changes || first.inbox || first.open?.rendering || first.open?.reason ? asked : await substituteFor(asked);
  const { open, changes, inbox } = route === asked ? first : await readRoute(route);
  if (changes || inbox) await loadViews?.();
  if (open) await followDrafts(open.rendering?.text ?? new DocumentText(open.path, "", ""));
  const contents = changes && (await contentsFor(route, changes));
  // The reader navigated or wrote meanwhile. That has queued another load, and this one is out of date.
  if (
    contentKey(app.state.route) !== contentKey(asked) ||
    (open && app.state.route !== asked) ||
    writes !== writesBefore
  )
    return;
  if (route !== asked) {
    app.set({ route });
    history.replaceState(null, "", hrefOf(route));
  }
  const shown = contentKey(route);
  if (contents)
    review.set(shown === app.state.shown ? { contents } : { contents, isOpen: new Map(), current: undefined });
  // The server works on the first file while the page lays out the heads of all.
  const firstFile = shown === app.state.shown || route.document ? undefined : changes?.files[0];
  if (firstFile && route.view === "changes" && isOpen(firstFile)) wantedFiles.add(firstFile.path);
  app.set({ connection: "live", problem: undefined, shown, changes, inbox, open });
  void loadWantedFiles();
}

/** With nothing named, the page opens on what there is to review. */
async function substituteFor(route: Route): Promise<Route> {
  if (!route.document && !app.state.shown) {
    if (route.ref) return { ...route, view: "changes" };
    const { items, branches } = await read<Inbox>("inbox");
    if (items.length + branches.length > 0) return { view: "inbox" };
  }
  const document = chooseDocument(route, await read<Overview>("overview"));
  return document ? { ...route, document } : route;
}

async function readRoot(): Promise<void> {
  const root = await read<string>("root");
  if (app.state.root === undefined) {
    restoreDrafts(root);
    restoreMarks(root);
    app.set({ root });
    // If another repository is served on this port, nothing on the page applies to it.
  } else if (app.state.root !== root) location.replace("/");
}

/** With no document named, one that is being discussed; for a folder, its README. */
function chooseDocument({ document }: Route, overview: Overview): string | undefined {
  const folder = document ? `${document}/` : "";
  const inside = overview.documents.filter((path) => path.startsWith(folder));
  const readme = inside.find((path) => /^(?:readme|index)\.md$/i.test(path.slice(folder.length)));
  const discussed = document ? undefined : overview.openThreads[0]?.[0];
  return discussed ?? readme ?? inside.find((path) => path.endsWith(".md")) ?? inside[0];
}

let latest: { key: string; rendering: Rendering } | undefined;

async function readRoute(route: Route): Promise<Pick<AppState, "open" | "changes" | "inbox">> {
  const { document: path, view, ref } = route;
  if (view === "inbox") return { inbox: await read<Inbox>("inbox") };
  if (isReview(route)) {
    const changes = await read<Changes>("changes", comparisonOf(route));
    const files = keepUnchanged(inTreeOrder(changes.files), app.state.changes?.files);
    return { changes: { ...changes, files, threads: keepUnchanged(changes.threads, shownThreads()) } };
  }
  if (!path) return {};
  const key = JSON.stringify([path, view, ref]);
  const known = latest?.key === key ? latest.rendering : undefined;
  const data = await read<DocumentData>("document", { path, view, known: known?.text.blob });
  const { blob, source = "", rendered, reason, movedTo } = data;
  let rendering = blob === known?.text.blob ? known : undefined;
  if (blob !== undefined) rendering ??= await renderDocument(new DocumentText(path, source, blob), rendered);
  latest = rendering && { key, rendering };
  return { open: { path, reason, movedTo, rendering, threads: keepUnchanged(data.threads, shownThreads()) } };
}

/** A card or a file is drawn again only when it is a new object. */
function keepUnchanged<Item>(items: Item[], before: readonly Item[] = []): Item[] {
  const known = new Map(before.map((item) => [JSON.stringify(item), item]));
  return items.map((item) => known.get(JSON.stringify(item)) ?? item);
}
