import {
  type Comment,
  CommentMode,
  type CommentThread,
  CommentThreadCollapsibleState,
  CommentThreadState,
  comments,
  Disposable,
  type MarkdownString,
  Range,
  type TextDocument,
  Uri,
  window,
  workspace,
} from "vscode";
import type { DocumentThreads, ShownMessage, ShownThread } from "../../../lib/lsp/protocol.ts";
import { WHOLE_BRANCH } from "../../../lib/model/anchor.ts";
import { untrusted } from "./notices.ts";
import type { Server } from "./server.ts";

/** A thread, and the document that it is on. */
export interface Target {
  document: DocumentThreads;
  shown: ShownThread;
}

/** Threads on the branch, or on a file that is gone or not text, are shown in an empty document of this scheme. */
const STAND_IN = "margin-threads";

export function setting(name: "showResolved" | "expandOpenThreads"): boolean {
  return workspace.getConfiguration("margin").get(name) === true;
}

export function isWanted({ status }: ShownThread): boolean {
  return status === "open" || setting("showResolved");
}

/** The words that the `when` clauses in package.json look for. */
export function contextOf({ status, place, canApply }: ShownThread): string {
  return [status === "open" ? "open" : "closed", place, ...(canApply ? ["applicable"] : [])].join(" ");
}

export function titleOf({ path }: DocumentThreads): string {
  return path === WHOLE_BRANCH ? "This branch" : path;
}

/** It stays the same object for as long as it shows, so that an edit of it outlives whatever arrives meanwhile. */
export class Message implements Comment {
  readonly drawn: DrawnThread;
  shown: ShownMessage;
  mode = CommentMode.Preview;
  body: string | MarkdownString = "";
  author = { name: "" };
  contextValue = "";
  label: string | undefined;
  timestamp: Date | undefined;
  /** The text of an edit that could not be saved. The next edit starts from it. */
  #unsaved: string | undefined;

  constructor(drawn: DrawnThread, shown: ShownMessage) {
    this.drawn = drawn;
    this.shown = shown;
  }

  refresh(): this {
    const { author, at, body, markdown, isEdited } = this.shown;
    if (this.mode === CommentMode.Preview) this.body = untrusted(markdown);
    this.author = { name: author };
    this.contextValue = body === undefined ? "placeholder" : "written";
    this.label = this.#unsaved !== undefined ? "edit not saved" : isEdited ? "edited" : undefined;
    this.timestamp = new Date(at);
    return this;
  }

  startEditing(): void {
    this.body = this.#unsaved ?? this.shown.body ?? "";
    this.#setMode(CommentMode.Editing);
  }

  stopEditing(unsaved?: string): void {
    this.#unsaved = unsaved;
    this.#setMode(CommentMode.Preview);
  }

  #setMode(mode: CommentMode): void {
    this.mode = mode;
    this.refresh();
    this.drawn.thread.comments = [...this.drawn.thread.comments];
  }
}

interface DrawnThread extends Target {
  thread: CommentThread;
  messages: Message[];
}

/** Draws the threads of the open documents with VS Code's Comments API. */
export class Threads implements Disposable {
  readonly #server: Server;
  readonly #controller = comments.createCommentController("margin", "Margin");
  /** By the document's URI, then by id. */
  readonly #drawn = new Map<string, Map<string, DrawnThread>>();
  readonly #targets = new WeakMap<CommentThread, Target>();
  readonly #subscriptions: Disposable;

  constructor(server: Server) {
    this.#server = server;
    this.#controller.options = { prompt: "Reply…", placeHolder: "Markdown is supported" };
    this.#controller.commentingRangeProvider = {
      provideCommentingRanges: async ({ uri, lineCount }) =>
        (await server.nameOf(uri)) ? [new Range(0, 0, lineCount - 1, 0)] : [],
    };
    const drawStandIn = ({ uri }: TextDocument): void => {
      if (uri.scheme === STAND_IN) this.#draw(uri.query);
    };
    this.#subscriptions = Disposable.from(
      this.#controller,
      server.onDocumentChanged((uri) => this.#draw(uri)),
      workspace.registerTextDocumentContentProvider(STAND_IN, { provideTextDocumentContent: () => "" }),
      workspace.onDidOpenTextDocument(drawStandIn),
      workspace.onDidCloseTextDocument(drawStandIn),
      workspace.onDidChangeConfiguration(({ affectsConfiguration }) => {
        if (!affectsConfiguration("margin.showResolved")) return;
        for (const uri of server.documents.keys()) this.#draw(uri, { keepsClosed: false });
      }),
    );
  }

  targetOf(thread: CommentThread): Target | undefined {
    return this.#targets.get(thread);
  }

  /** Opens a thread's document at its passage, and expands it. */
  async reveal({ document, shown: { id, range } }: Target): Promise<void> {
    const opened = await workspace
      .openTextDocument(Uri.parse(document.uri))
      .then(undefined, () => workspace.openTextDocument(standInFor(document)));
    const { line, character } = range.start;
    await window.showTextDocument(opened, { selection: new Range(line, character, line, character) });
    this.#draw(document.uri, { expands: id });
  }

  dispose(): void {
    this.#subscriptions.dispose();
  }

  /** A thread that is closed while it shows is kept, because someone may be writing a reply in it. */
  #draw(uri: string, { keepsClosed = true, expands = "" } = {}): void {
    const document = this.#server.documents.get(uri);
    const names = document ? [uri, standInFor(document).toString()] : [];
    const [open] = names.flatMap((name) => workspace.textDocuments.filter((one) => one.uri.toString() === name));
    // If the ranges are for an older version of the text, threads stay put until the server sends new ones.
    const isCurrent = open?.uri.scheme === STAND_IN || open?.version === document?.version;
    const before = this.#drawn.get(uri) ?? new Map<string, DrawnThread>();
    const now = new Map<string, DrawnThread>();
    for (const shown of document?.threads ?? []) {
      if (!open || !document) break;
      const known = before.get(shown.id);
      if (!isWanted(shown) && !(known && keepsClosed) && shown.id !== expands) continue;
      const drawn = known?.thread.uri.toString() === open.uri.toString() ? known : this.#create(open, document, shown);
      update(drawn, { document, shown }, isCurrent);
      if (shown.id === expands) drawn.thread.collapsibleState = CommentThreadCollapsibleState.Expanded;
      now.set(shown.id, drawn);
    }
    for (const [id, drawn] of before) if (now.get(id) !== drawn) drawn.thread.dispose();
    if (now.size > 0) this.#drawn.set(uri, now);
    else this.#drawn.delete(uri);
  }

  #create({ uri }: TextDocument, document: DocumentThreads, shown: ShownThread): DrawnThread {
    const thread = this.#controller.createCommentThread(uri, rangeOf(shown), []);
    const isExpanded = uri.scheme === STAND_IN || (shown.status === "open" && setting("expandOpenThreads"));
    thread.collapsibleState = CommentThreadCollapsibleState[isExpanded ? "Expanded" : "Collapsed"];
    const drawn = { thread, document, shown, messages: [] };
    this.#targets.set(thread, drawn);
    return drawn;
  }
}

/** Each assignment has VS Code draw again, so only what differs is assigned. */
function update(drawn: DrawnThread, target: Target, isCurrent: boolean): void {
  const { thread, messages } = drawn;
  const { shown } = target;
  Object.assign(drawn, target);
  if (isCurrent && !thread.range?.isEqual(rangeOf(shown))) thread.range = rangeOf(shown);
  const label = shown.label.charAt(0).toUpperCase() + shown.label.slice(1) || "Comment";
  const state = CommentThreadState[shown.status === "open" ? "Unresolved" : "Resolved"];
  if (thread.label !== label) thread.label = label;
  // VS Code collapses a thread that turns resolved, and offers to discard the reply that someone is typing in it.
  const wouldCollapse = shown.status !== "open" && thread.collapsibleState === CommentThreadCollapsibleState.Expanded;
  if (thread.state !== state && !(wouldCollapse && messages.length > 0)) thread.state = state;
  if (thread.contextValue !== contextOf(shown)) thread.contextValue = contextOf(shown);
  if (JSON.stringify(messages.map((message) => message.shown)) === JSON.stringify(shown.messages)) return;
  drawn.messages = shown.messages.map((one) => {
    const message = messages.find((known) => known.shown.id === one.id) ?? new Message(drawn, one);
    message.shown = one;
    return message.refresh();
  });
  thread.comments = drawn.messages;
}

function rangeOf({ range: { start, end } }: ShownThread): Range {
  return new Range(start.line, start.character, end.line, end.character);
}

function standInFor(document: DocumentThreads): Uri {
  return Uri.from({ scheme: STAND_IN, path: `/${titleOf(document)}`, query: document.uri });
}
