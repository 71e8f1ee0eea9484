import { DocumentText } from "../../anchor/document/document-text.ts";
import type { Comment, Conversation } from "../../core/results/comment.ts";
import type { Changes, DocumentData, FileEdits, Overview } from "../../server/page-data.ts";
import { type Rendering, renderDocument } from "../render/rendering.ts";
import { RequestError, read } from "./api.ts";
import { app, type OpenDocument } from "./app.ts";
import { followDrafts, restoreDrafts } from "./drafts.ts";
import { withComment } from "./merge-written.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import { hrefOf, type Route } from "./route.ts";

/** Reads everything again. Resolves once the document shows; the sidebar follows. */
export const refresh: () => Promise<void> = oneAtATime(() =>
  load()
    .catch(report)
    .finally(() => void refreshOverview()),
);

/** Counting the threads of every document can take a while, and nothing waits for it. */
const refreshOverview = oneAtATime(() => read<Overview>("overview").then((overview) => app.set({ overview }), report));

let writes = 0;

/** Shows a comment that the server has just written, without waiting for the next reading. */
export function showWritten(comment: Comment): void {
  const { open } = app.state;
  writes++;
  if (open?.path === comment.documentId) app.set({ open: { ...open, threads: withComment(open.threads, comment) } });
  void refresh();
}

function report(error: Error): void {
  const status = error instanceof RequestError ? error.status : undefined;
  if (status === 0 || status === 401) app.set({ connection: status === 0 ? "down" : "refused" });
  else app.set({ connection: "live", problem: error.message });
}

async function load(): Promise<void> {
  const [asked, writesBefore] = [app.state.route, writes];
  const [found] = await Promise.all([readRoute(asked), readRoot()]);
  const isFound = found.changes || found.open?.rendering || found.open?.reason;
  const substitute = isFound ? undefined : chooseDocument(asked, await read<Overview>("overview"));
  const { open, changes } = substitute ? await readRoute({ ...asked, document: substitute }) : found;
  if (open) await followDrafts(open.rendering?.text ?? new DocumentText(open.path, "", ""));
  // Either of these has asked for another reading.
  if (app.state.route !== asked || writes !== writesBefore) return;
  if (open && open.path !== asked.document) {
    app.set({ route: { ...asked, document: open.path } });
    history.replaceState(null, "", hrefOf(app.state.route));
  }
  app.set({ connection: "live", problem: undefined, changes, open });
}

async function readRoot(): Promise<void> {
  const root = await read<string>("root");
  if (app.state.root === undefined) {
    restoreDrafts(root);
    app.set({ root });
    // Another repository is now served on this port, and nothing on the page is about that one.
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

async function readRoute({ document, view, base }: Route): Promise<{ open?: OpenDocument; changes?: Changes }> {
  const changes = view === "changes" ? await read<Changes>("changes", { base, path: document }) : undefined;
  const path = changes ? changes.shown?.path : document;
  if (!path) return { changes };
  const key = JSON.stringify([path, view, changes?.shown]);
  const known = latest?.key === key ? latest.rendering : undefined;
  const query = { path, view, known: known?.text.blob };
  const data = await read<DocumentData>("document", query);
  const rendering = known && known.text.blob === (data.blob ?? "") ? known : await render(path, data, changes?.shown);
  latest = rendering && { key, rendering };
  return {
    changes,
    open: { path, reason: data.reason, movedTo: data.movedTo, rendering, threads: keepUnchanged(data.threads) },
  };
}

/** A file that the branch deleted has no text, and still has its removed lines. */
async function render(path: string, data: DocumentData, diff: FileEdits | undefined): Promise<Rendering | undefined> {
  const { blob = "", source = "", rendered, reason } = data;
  if (reason || (blob === "" && !diff?.edits.length)) return undefined;
  return renderDocument(new DocumentText(path, source, blob), rendered, diff);
}

/** A card is drawn again only when its thread is a new object. */
function keepUnchanged(threads: Conversation[]): Conversation[] {
  const known = new Map(app.state.open?.threads.map((thread) => [JSON.stringify(thread), thread]));
  return threads.map((thread) => known.get(JSON.stringify(thread)) ?? thread);
}
