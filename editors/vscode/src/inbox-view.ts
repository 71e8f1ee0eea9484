import { Disposable, EventEmitter, ThemeIcon, TreeItem, Uri, window, workspace } from "vscode";
import { creditOf } from "../../../lib/core/results/comment.ts";
import type { InboxItem } from "../../../lib/core/review/inbox.ts";
import { runMargin } from "./margin.ts";
import { messageOf, register } from "./notices.ts";
import type { Server } from "./server.ts";
import type { Threads } from "./threads.ts";

interface Waiting extends InboxItem {
  root: string;
}

/** A string is why a repository's inbox could not be read. */
type Row = Waiting | string;

const REASONS: Record<InboxItem["reason"], [words: string, icon: string]> = {
  "review-requested": ["Review requested", "git-pull-request"],
  "changed-since-review": ["Changed since your verdict", "diff"],
  mention: ["Mentions you", "mention"],
  reply: ["Reply", "reply"],
  "open-on-my-branch": ["Open on your branch", "comment"],
};

/** What a command prints, as a document that cannot be edited. */
const OUTPUT = "margin-output";
/** A fetch of other branches changes no file that the server watches. */
const REFRESH_MS = 20_000;

/** What waits for the user, on every fetched branch. It is read only while it shows. */
export function registerInboxView(server: Server, threads: Threads): Disposable {
  const changed = new EventEmitter<void>();
  const outputs = new Map<string, string>();
  const outputChanged = new EventEmitter<Uri>();
  const read = async (): Promise<Row[]> => (await Promise.all(Array.from(server.roots, readInbox))).flat();
  let rows: Row[] | undefined;
  let readings = 0;
  const view = window.createTreeView<Row>("margin.inbox", {
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: itemOf,
      getChildren: async (row) => (row ? [] : (rows ?? read())),
    },
  });
  const timer = setInterval(() => window.state.focused && refresh(), REFRESH_MS);

  /** Once VS Code is told of a change, clicks on the old rows fail. So it is told only when the new rows are ready. */
  async function refresh(): Promise<void> {
    if (!view.visible) return;
    const reading = ++readings;
    const now = await read();
    if (reading !== readings || JSON.stringify(now) === JSON.stringify(rows)) return;
    rows = now;
    changed.fire();
  }

  async function openWaiting({ root, reason, ref, comment }: Waiting): Promise<void> {
    for (const document of server.documents.values()) {
      const shown = document.root === root && document.threads.find(({ id }) => id === comment?.id);
      if (shown) return threads.reveal({ document, shown });
    }
    // It is on a branch that is not checked out.
    const args = comment
      ? ["show", comment.id, `--ref=${ref}`]
      : ["diff", `..${ref}`, ...(reason === "changed-since-review" ? ["--since-review"] : [])];
    const path = comment ? `/${comment.id}.txt` : `/${ref}.diff`;
    const uri = Uri.from({ scheme: OUTPUT, path, query: root });
    outputs.set(uri.toString(), (await runMargin(root, args)).output);
    outputChanged.fire(uri);
    await window.showTextDocument(uri);
  }

  return Disposable.from(
    view,
    { dispose: () => clearInterval(timer) },
    server.onRepositoryChanged(refresh),
    view.onDidChangeVisibility(refresh),
    workspace.registerTextDocumentContentProvider(OUTPUT, {
      onDidChange: outputChanged.event,
      provideTextDocumentContent: (uri) => outputs.get(uri.toString()),
    }),
    ...register({ refreshInbox: refresh, openWaiting }),
  );
}

async function readInbox(root: string): Promise<Row[]> {
  try {
    const items: InboxItem[] = JSON.parse((await runMargin(root, ["inbox", "--json"])).output);
    return items.map((item) => ({ ...item, root }));
  } catch (error) {
    return [messageOf(error)];
  }
}

function itemOf(row: Row): TreeItem {
  if (typeof row === "string") return Object.assign(new TreeItem(row), { iconPath: new ThemeIcon("error") });
  const { reason, branch, author, body, comment, reply } = row;
  const credit = creditOf(reply ?? comment ?? { author });
  const [words, icon] = REASONS[reason];
  const item = new TreeItem(comment ? `${credit}: ${body.replace(/\s+/g, " ")}` : `${words}: ${branch}`);
  item.description = comment ? `${comment.documentId} · ${branch}` : reason === "review-requested" && author.name;
  item.tooltip = `${words} · ${branch}\n${credit}: ${body}`;
  item.iconPath = new ThemeIcon(icon);
  item.command = { command: "margin.openWaiting", title: "Open", arguments: [row] };
  return item;
}
