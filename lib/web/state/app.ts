import type { Conversation } from "../../core/results/comment.ts";
import type { Changes } from "../../server/changes.ts";
import type { Inbox, Overview } from "../../server/page-data.ts";
import type { Rendering } from "../render/rendering.ts";
import { EVERY_OPEN_THREAD, type Filter } from "./filter.ts";
import { contentKey, type Route, routeOf } from "./route.ts";
import { Store, useStore } from "./store.ts";
import { complain } from "./toasts.ts";

/** A document and its threads, from one reading, so that every location fits the text. */
export interface OpenDocument {
  path: string;
  /** Missing for a file that is gone or is not text. */
  rendering?: Rendering;
  /** Of a file that is not text: completes "This file …". */
  reason?: string;
  movedTo?: string;
  threads: Conversation[];
}

export interface AppState {
  route: Route;
  connection: "live" | "down" | "refused";
  /** The work tree, once the server has answered. */
  root?: string;
  overview?: Overview;
  /** The `contentKey` of the route that was last loaded. What it loaded is in `inbox`, `changes` or `open`. */
  shown?: string;
  inbox?: Inbox;
  changes?: Changes;
  open?: OpenDocument;
  /** Why the last reading failed. */
  problem?: string;
  filter: Filter;
  /** The card that the reader has selected: a thread's id, or a draft's key. */
  active?: string;
  /** A new card on a whole document. While it is active it floats in view, so the page need not scroll to the top. */
  afloat?: string;
  /** Asks to scroll to the active card. A new object is a new request. */
  reveal?: { focus: boolean };
  /** The thread that the next selection is for. */
  reattaching?: string;
  /** Comments that are hidden, and will be deleted unless that is undone. */
  deleting: readonly string[];
  overlay?: "help" | "search" | "finish" | "sidebar";
}

export const app = new Store<AppState>({
  route: routeOf(location),
  connection: "live",
  filter: EVERY_OPEN_THREAD,
  deleting: [],
});

export function activate(key: string, { focus = false } = {}): void {
  app.set({ active: key, reveal: { focus } });
}

export function shownThreads({ open, changes } = app.state): readonly Conversation[] {
  return (open ?? changes)?.threads ?? [];
}

/** Whether what was last read is what the address names. If not, it is not on the page. */
export function isCurrent({ shown, route } = app.state): boolean {
  return shown === contentKey(route);
}

export function activeThread(): Conversation | undefined {
  if (!isCurrent()) return undefined;
  return shownThreads().find(({ comment }) => comment.id === app.state.active);
}

/** Unless comments have a branch of their own, they can be written only on the one that is checked out. */
export function isReadOnly({ route, overview } = app.state): boolean {
  return route.ref !== undefined && overview?.isSide === false;
}

export function useMayWrite(): boolean {
  return !useStore(app, isReadOnly);
}

/** For keys and clicks that cannot be hidden as a button can. Tells the reader why not. */
export function checkMayWrite(): boolean {
  if (isReadOnly()) complain(new Error("This page is read-only. Switch to this branch to write on it."));
  return !isReadOnly();
}
