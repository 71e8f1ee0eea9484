import { posix } from "node:path";
import {
  Disposable,
  EventEmitter,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
  workspace,
} from "vscode";
import type { DocumentThreads, ShownThread } from "../../../lib/lsp/protocol.ts";
import { WHOLE_BRANCH } from "../../../lib/model/anchor.ts";
import { compareText } from "../../../lib/model/collections.ts";
import type { Server } from "./server.ts";
import { contextOf, isWanted, type Target, titleOf } from "./threads.ts";

type Row = DocumentThreads | Target;

/** A first reading comes a document at a time, and typing moves threads at every key. */
const REDRAW_MS = 150;

/** Every thread, by file. */
export function registerThreadsView(server: Server): Disposable {
  const changed = new EventEmitter<void>();
  const view = window.createTreeView<Row>("margin.threads", {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: (row) => ("shown" in row ? threadItem(row) : documentItem(row, server.roots.size > 1)),
      getChildren(row): Row[] {
        if (row) return "shown" in row ? [] : row.threads.filter(isWanted).map((shown) => ({ document: row, shown }));
        return [...server.documents.values()]
          .filter(({ threads }) => threads.some(isWanted))
          .sort((a, b) => compareText(a.root, b.root) || compareText(a.path, b.path));
      },
    },
  });
  let timer: NodeJS.Timeout | undefined;
  const redrawSoon = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      const open = [...server.documents.values()].flatMap(({ threads }) => threads.filter((t) => t.status === "open"));
      view.badge = { value: open.length, tooltip: `${open.length} open` };
      changed.fire();
    }, REDRAW_MS);
  };
  return Disposable.from(view, server.onDocumentChanged(redrawSoon), workspace.onDidChangeConfiguration(redrawSoon), {
    dispose: () => clearTimeout(timer),
  });
}

function documentItem(document: DocumentThreads, namesRepository: boolean): TreeItem {
  const { uri, root, path } = document;
  const item = new TreeItem(posix.basename(titleOf(document)), TreeItemCollapsibleState.Expanded);
  const folder = posix.join(namesRepository ? posix.basename(Uri.parse(root).path) : "", posix.dirname(path));
  item.id = uri;
  item.description = folder === "." ? undefined : folder;
  item.iconPath = path === WHOLE_BRANCH ? new ThemeIcon("git-branch") : ThemeIcon.File;
  if (path !== WHOLE_BRANCH) item.resourceUri = Uri.parse(uri);
  return item;
}

function threadItem(target: Target): TreeItem {
  const { document, shown } = target;
  const { id, summary, label, place, range, messages } = shown;
  const item = new TreeItem(summary);
  const line = place === "exact" || place === "changed" ? `line ${range.start.line + 1}` : "";
  item.id = `${document.uri} ${id}`;
  item.description = [messages[0]?.author, line, label].filter(Boolean).join(" · ");
  item.tooltip = `${summary}\n${item.description}`;
  item.iconPath = new ThemeIcon(iconOf(shown));
  item.contextValue = contextOf(shown);
  item.command = { command: "margin.reveal", title: "Show the thread", arguments: [target] };
  return item;
}

function iconOf({ status, place, canApply, messages }: ShownThread): string {
  if (status !== "open") return status === "resolved" ? "check" : "circle-slash";
  if (place === "orphaned") return "debug-disconnect";
  return canApply ? "replace" : messages.length > 1 ? "comment-discussion" : "comment";
}
