import type { Comment } from "../core/results/comment.ts";
import { topOfView } from "./passage/arrange.ts";
import { moveSelection, selectFirstWord } from "./passage/keyboard-selection.ts";
import { actOn, currentPick } from "./passage/selection.ts";
import { closest } from "./render/dom.ts";
import { activate, activeThread, app } from "./state/app.ts";
import { TAB_NAMES } from "./state/filter.ts";
import { switchView } from "./state/navigate.ts";
import { copyLink, deleteSoon, setStatus } from "./state/thread-actions.ts";
import { undo } from "./state/toasts.ts";
import { startComment, startEdit, startReply } from "./state/writing.ts";

export interface Shortcut {
  keys: string[];
  does: string;
  /** Missing for keys that are only listed here, and handled where they apply. */
  run?(key: string): unknown;
}

/** The card after the one that a key last acted on, for carrying on when that one has gone. */
let following: string | undefined;

const onThread = (act: (comment: Comment) => unknown) => (): unknown => {
  const thread = activeThread();
  following = document.querySelector<HTMLElement>(".card.active + .card")?.dataset.key;
  return thread && act(thread.comment);
};

const toggleView = (view: "source" | "changes") => () => switchView(app.state.route.view === view ? undefined : view);

/** What the keys do, and what the help says. */
export const SHORTCUTS: Record<string, Shortcut[]> = {
  Threads: [
    { keys: ["j", "k"], does: "Next, previous thread", run: (key) => step(key === "j" ? 1 : -1) },
    { keys: ["r"], does: "Reply", run: onThread(startReply) },
    {
      keys: ["x"],
      does: "Resolve or reopen",
      run: onThread((comment) => setStatus(comment, comment.status === "open" ? "resolved" : "open")),
    },
    { keys: ["d"], does: "Dismiss", run: onThread((comment) => setStatus(comment, "dismissed")) },
    { keys: ["e"], does: "Edit", run: onThread((comment) => comment.placeholder || startEdit(comment)) },
    { keys: ["#"], does: "Delete", run: onThread((comment) => comment.placeholder || deleteSoon(comment)) },
    { keys: ["y"], does: "Copy a link", run: onThread(copyLink) },
    { keys: ["u"], does: "Undo", run: () => undo() },
    { keys: ["Tab"], does: "The thread's other actions" },
  ],
  Writing: [
    {
      keys: ["v"],
      does: "Select a word; type to comment",
      run: () => app.state.open?.rendering && selectFirstWord(app.state.open.rendering),
    },
    { keys: ["←", "↑", "↓", "→"], does: "Move it; with Shift, stretch it" },
    { keys: ["Tab"], does: "Suggest, or take whole lines" },
    { keys: ["c"], does: "Comment on the document", run: () => startComment({ type: "document" }) },
    { keys: [/Mac|iP/.test(navigator.platform) ? "⌘ Enter" : "Ctrl Enter"], does: "Save" },
    { keys: ["Esc"], does: "Leave; the draft is kept" },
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
    { keys: ["s"], does: "Source or rendered", run: toggleView("source") },
    { keys: ["g"], does: "The branch's changes", run: toggleView("changes") },
    { keys: ["?"], does: "This help", run: () => app.set({ overlay: "help" }) },
  ],
};

export function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  // AltGr, which types letters, comes as Ctrl with Alt on Windows.
  const isChord = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  if (isChord || event.defaultPrevented || closest(target, "dialog")) return;
  if (key === "Escape") leave();
  else if (closest(target, "textarea, input, select")) return;
  else if (onSelection(event)) event.preventDefault();
  else if (!event.altKey) {
    const shortcut = Object.values(SHORTCUTS)
      .flat()
      .find(({ keys, run }) => run && keys.includes(key));
    if (shortcut) event.preventDefault();
    shortcut?.run?.(key);
  }
}

/** While text is selected, every letter begins a comment on it. Says whether the key was used. */
function onSelection(event: KeyboardEvent): boolean {
  const rendering = app.state.open?.rendering;
  if (!rendering?.element.contains(getSelection()?.anchorNode ?? null) || closest(event.target, ".selection-bar"))
    return false;
  if (moveSelection(event, rendering)) return true;
  const [picked, { key }] = [currentPick(), event];
  if (!picked) return false;
  if (key === "Tab") document.querySelector<HTMLElement>(".selection-bar button")?.focus();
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
  document.querySelector<HTMLElement>(".document")?.focus({ preventScroll: true });
}

/** With no card in front, starts from what is in view. */
function step(by: 1 | -1): void {
  const cards = [...document.querySelectorAll<HTMLElement>(".card")];
  const indexOf = (key: string | undefined): number => cards.findIndex(({ dataset }) => dataset.key === key);
  const inView = cards.findIndex((card) => card.getBoundingClientRect().top >= topOfView());
  const current = indexOf(app.state.active);
  const next = [indexOf(following), inView].find((index) => index >= 0) ?? 0;
  const index = current >= 0 ? current + by : next + Math.min(by, 0);
  following = undefined;
  const key = cards.at(index % cards.length)?.dataset.key;
  if (key) activate(key, { focus: true });
}

function findDocument(): void {
  app.set({ overlay: "sidebar" });
  // After the sidebar has been drawn: a hidden field takes no focus.
  queueMicrotask(() => document.querySelector<HTMLElement>(".finder input")?.focus());
}
