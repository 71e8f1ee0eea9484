import type { Comment } from "../core/results/comment.ts";
import { WHOLE_BRANCH } from "../model/anchor.ts";
import type { ChangedFile } from "../server/changes.ts";
import { cardKeys, stepCard } from "./passage/card-moves.ts";
import { moveSelection, selectFirstWord } from "./passage/keyboard-selection.ts";
import { commentOnFile, currentFile, drawn, setViewed, stepChange, stepFile } from "./passage/review-moves.ts";
import { actOn, currentPick } from "./passage/selection.ts";
import { closest } from "./render/dom.ts";
import { renderingAt } from "./render/rendering.ts";
import { activeThread, app, checkMayWrite, isCurrent } from "./state/app.ts";
import { TAB_NAMES } from "./state/filter.ts";
import { finishReview, navigate, switchView } from "./state/navigate.ts";
import { isViewed, showAsSource, togglePreference } from "./state/review.ts";
import { isReview } from "./state/route.ts";
import { copyLink, deleteSoon, setStatus } from "./state/thread-actions.ts";
import { undo } from "./state/toasts.ts";
import { startComment, startEdit, startReply } from "./state/writing.ts";

export interface Shortcut {
  keys: string[];
  does: string;
  /** Missing for a key that a component handles, and that is listed here only for the help. */
  run?(key: string): unknown;
}

/** The card after the one that a key last acted on. If resolving hid that one, `j` goes on from here. */
let following: string | undefined;

const onThread = (act: (comment: Comment) => unknown) => (): unknown => {
  const thread = activeThread();
  const keys = cardKeys();
  following = keys[keys.indexOf(app.state.active ?? "") + 1];
  return thread && act(thread.comment);
};

const toChange = (act: (comment: Comment) => unknown): (() => unknown) =>
  onThread((comment) => checkMayWrite() && act(comment));

const inChanges =
  (act: (file: ChangedFile, key: string) => unknown) =>
  (key: string): unknown => {
    const file = app.state.route.view === "changes" && currentFile();
    return file && act(file, key);
  };

const COMMAND = /Mac|iP/.test(navigator.platform) ? "⌘" : "Ctrl";

/** What the keys do, and what the help says. */
export const SHORTCUTS: Record<string, Shortcut[]> = {
  Threads: [
    { keys: ["j", "k"], does: "Next, previous thread", run: (key) => step(key === "j" ? 1 : -1) },
    { keys: ["r"], does: "Reply", run: onThread(startReply) },
    {
      keys: ["x"],
      does: "Resolve or reopen",
      run: toChange((comment) => setStatus(comment, comment.status === "open" ? "resolved" : "open")),
    },
    { keys: ["d"], does: "Dismiss", run: toChange((comment) => setStatus(comment, "dismissed")) },
    { keys: ["e"], does: "Edit", run: toChange((comment) => comment.placeholder || startEdit(comment)) },
    { keys: ["#"], does: "Delete", run: toChange((comment) => comment.placeholder || deleteSoon(comment)) },
    { keys: ["y"], does: "Copy a link", run: onThread(copyLink) },
    { keys: ["u"], does: "Undo", run: () => undo() },
    { keys: ["Tab"], does: "The thread's other actions" },
  ],
  Writing: [
    {
      keys: ["v"],
      does: "Select a word; type to comment",
      run: selectFirstWord,
    },
    { keys: ["←", "↑", "↓", "→"], does: "Move it; with Shift, stretch it" },
    { keys: ["Tab"], does: "Suggest, or take whole lines" },
    { keys: ["c"], does: "Comment on the document", run: commentOnWhole },
    { keys: [`${COMMAND} Enter`], does: "Save" },
    { keys: [`${COMMAND} Shift Enter`], does: "Reply and resolve" },
    { keys: ["@"], does: "Mention someone" },
    { keys: ["Esc"], does: "Leave; the draft is kept" },
  ],
  Changes: [
    { keys: ["]", "["], does: "Next, previous file", run: inChanges((_, key) => stepFile(key === "]" ? 1 : -1)) },
    { keys: ["n", "p"], does: "Next, previous change", run: inChanges((_, key) => stepChange(key === "n" ? 1 : -1)) },
    { keys: ["m"], does: "Mark the file viewed, and go on", run: inChanges(markAndGoOn) },
    { keys: ["b"], does: "Unified or side by side", run: inChanges(() => togglePreference("isSplit")) },
    { keys: ["w"], does: "Hide or show white space", run: inChanges(() => togglePreference("ignoreSpace")) },
    {
      keys: ["a"],
      does: "All threads, or the files",
      run: () => switchView(app.state.route.view === "threads" ? "changes" : "threads"),
    },
    { keys: ["f"], does: "Finish the review", run: () => app.state.changes && finishReview() },
  ],
  "Getting around": [
    { keys: ["t"], does: "Find a document", run: findDocument },
    { keys: ["/"], does: "Search the comments", run: () => app.set({ overlay: "search" }) },
    {
      keys: ["1", "2", "3", "4"],
      does: TAB_NAMES.join(", "),
      run: (key) =>
        app.set({ filter: { ...app.state.filter, tab: TAB_NAMES[Number(key) - 1] ?? "Open" }, active: undefined }),
    },
    { keys: ["s"], does: "Source or rendered", run: toggleSource },
    {
      keys: ["g"],
      does: "The branch's changes",
      run: () => switchView(isReview(app.state.route) ? undefined : "changes"),
    },
    { keys: ["i"], does: "The inbox", run: () => navigate({ view: "inbox", ref: undefined }) },
    { keys: ["?"], does: "This help", run: () => app.set({ overlay: "help" }) },
  ],
};

export function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  // AltGr, which types letters, comes as Ctrl with Alt on Windows.
  const isChord = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  if (isChord || event.defaultPrevented || closest(target, "dialog")) return;
  if (key === "Escape") leave();
  else if (closest(target, "textarea, input:not([type=checkbox]), select") || returnToDraft(event)) return;
  else if (onSelection(event)) event.preventDefault();
  else if (!event.altKey || key === "[" || key === "]") {
    const shortcut = Object.values(SHORTCUTS)
      .flat()
      .find(({ keys, run }) => run && keys.includes(key));
    if (shortcut) event.preventDefault();
    shortcut?.run?.(key);
  }
}

/** While text is selected, every letter begins a comment on it. Says whether the key was used. */
function onSelection(event: KeyboardEvent): boolean {
  const rendering = renderingAt(getSelection()?.anchorNode);
  if (!rendering || closest(event.target, ".selection-bar")) return false;
  if (moveSelection(event, rendering)) return true;
  const [picked, { key }] = [currentPick(), event];
  if (!picked) return false;
  if (key === "Tab") void focusSelectionBar();
  else if (["Enter", "Dead", "Process"].includes(key)) actOn(picked);
  else if (/^\S$/u.test(key) && !app.state.reattaching) actOn(picked, { body: key });
  else return false;
  return true;
}

function leave(): void {
  const { overlay, reattaching } = app.state;
  if (overlay) app.set({ overlay: undefined });
  else if (currentPick()) getSelection()?.removeAllRanges();
  else app.set(reattaching ? { reattaching: undefined } : { active: undefined });
  (closest(document.activeElement, ".page") ?? document)
    .querySelector<HTMLElement>(".document")
    ?.focus({ preventScroll: true });
}

function step(by: 1 | -1): void {
  stepCard(by, following);
  following = undefined;
}

/** Letters that are typed after a click on one of a draft's buttons are words, and must never run as shortcuts. */
function returnToDraft({ key, target }: KeyboardEvent): boolean {
  const field = /^\S$/u.test(key) && closest(target, "button")?.closest(".card")?.querySelector("textarea");
  if (field) field.focus({ preventScroll: true });
  return Boolean(field);
}

/** The browser may not have told of the selection yet, and then there is no bar. */
async function focusSelectionBar(): Promise<void> {
  document.dispatchEvent(new Event("selectionchange"));
  await drawn();
  document.querySelector<HTMLElement>(".selection-bar button")?.focus();
}

function commentOnWhole(): void {
  const { route, open } = app.state;
  const [file, path] = [currentFile(), route.view === "threads" ? WHOLE_BRANCH : open?.path];
  if (!isCurrent()) return;
  if (path) startComment(path, { type: "document" });
  else if (file) void commentOnFile(file);
}

function toggleSource(): void {
  const [{ route, open }, file] = [app.state, currentFile()];
  if (open) void switchView(route.view ? undefined : "source");
  else if (file) showAsSource(file.path);
}

async function markAndGoOn(file: ChangedFile): Promise<void> {
  await setViewed(file, !isViewed(file));
  if (isViewed(file)) await stepFile(1);
}

function findDocument(): void {
  app.set({ overlay: "sidebar" });
  // After the sidebar has been drawn: a hidden field takes no focus.
  queueMicrotask(() => document.querySelector<HTMLElement>(".finder input")?.focus());
}
