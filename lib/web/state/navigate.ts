import type { Conversation } from "../../core/results/comment.ts";
import { closest } from "../render/dom.ts";
import { decodeLeniently, ID_PREFIX } from "../render/safe-elements.ts";
import { call } from "./api.ts";
import { activate, app } from "./app.ts";
import { refresh } from "./load.ts";
import { hrefOf, type Route, routeOf } from "./route.ts";
import { complain } from "./toasts.ts";

export function navigate(route: Route, hash = ""): Promise<void> {
  history.replaceState({ scrollY }, "");
  history.pushState(null, "", hrefOf(route) + hash);
  return showLocation();
}

export function switchView(view: Route["view"]): Promise<void> {
  return navigate({ ...app.state.route, view, thread: undefined });
}

/** Makes the page follow its own links, and the back button, without loading again. */
export function startRouting(): Promise<void> {
  history.scrollRestoration = "manual";
  history.replaceState(history.state, "", hrefOf(routeOf(location)) + location.hash);
  addEventListener("popstate", showLocation);
  addEventListener("beforeunload", () => history.replaceState({ scrollY }, ""));
  addEventListener("click", (event) => {
    const link = closest(event.target, "a[href]:not([target])");
    if (!(link instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    void navigate(routeOf(link), link.hash);
  });
  return showLocation();
}

async function showLocation(): Promise<void> {
  const [route, before] = [routeOf(location), app.state.open?.path];
  const left: number | undefined = history.state?.scrollY;
  app.set({ route, overlay: undefined });
  await refresh();
  // Preact draws in a microtask that is queued by now.
  await new Promise<void>(queueMicrotask);
  const hasMoved = app.state.open?.path !== before;
  if (hasMoved || left !== undefined) scrollTo(0, left ?? 0);
  if (hasMoved && before !== undefined) app.set({ active: undefined });
  if (route.thread) await showThread(route.thread).catch(complain);
  else if (left === undefined) showFragment(decodeLeniently(location.hash.slice(1)));
}

async function showThread(id: string): Promise<void> {
  if (app.state.open?.threads.some(({ comment }) => comment.id === id)) return activate(id, { focus: true });
  // The link may name a reply, or be older than a rename.
  const { comment } = await call<Conversation>("show", { id });
  const route = { document: comment.documentId, thread: comment.id };
  if (hrefOf(route) === hrefOf(app.state.route)) return;
  history.replaceState(null, "", hrefOf(route));
  await showLocation();
}

function showFragment(name: string): void {
  const root = app.state.open?.rendering?.element;
  const line = /^L(\d+)/.exec(name)?.[1];
  const selector = `#${CSS.escape(ID_PREFIX + name)}, #${CSS.escape(ID_PREFIX + name.toLowerCase())}, [data-line="${line}"]`;
  if (name !== "") root?.querySelector(selector)?.scrollIntoView();
}
