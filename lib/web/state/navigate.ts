import type { Conversation } from "../../core/results/comment.ts";
import { percentDecoded } from "../../text/decode.ts";
import { drawn, goToCard, showFile } from "../passage/review-moves.ts";
import { closest } from "../render/dom.ts";
import { ID_PREFIX } from "../render/safe-elements.ts";
import { call } from "./api.ts";
import { app, checkMayWrite, shownThreads } from "./app.ts";
import { refresh } from "./load.ts";
import { review } from "./review.ts";
import { contentKey, hrefOf, isReview, type Route, routeOf, routeToThread } from "./route.ts";
import { finishDeletions } from "./thread-actions.ts";
import { complain } from "./toasts.ts";

export function navigate(route: Route, hash = ""): Promise<void> {
  history.replaceState({ scrollY }, "");
  history.pushState(null, "", hrefOf(route) + hash);
  return showLocation();
}

/** The document that is being read stays in view. */
export function switchView(view: Route["view"]): Promise<void> {
  const { route } = app.state;
  const document = route.view === "changes" && scrollY > 0 ? review.state.current : route.document;
  const next = { ...route, document, view, thread: undefined };
  return navigate(isReview(next) ? next : { document, view });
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
  const [route, { shown: before, route: last }] = [routeOf(location), app.state];
  const left: number | undefined = history.state?.scrollY;
  // What can still be undone, or is still to be deleted, is on the branch that is being left.
  if (route.ref !== last.ref) finishDeletions();
  app.set({ route, overlay: undefined });
  // Every file of a change is on the page already.
  if (!isReview(route) || contentKey(route) !== before) await refresh();
  await drawn();
  const hasMoved = app.state.shown !== before || (isReview(route) && route.view !== last.view);
  if (hasMoved || left !== undefined) scrollTo(0, left ?? 0);
  if (hasMoved && before !== undefined) app.set({ active: undefined });
  if (route.thread) await showThread(route.thread).catch(complain);
  else if (left !== undefined) return;
  else if (route.view === "changes" && route.document) await showFile(route.document);
  else showFragment(percentDecoded(location.hash.slice(1)));
}

async function showThread(id: string): Promise<void> {
  const {
    changes,
    route: { view },
  } = app.state;
  const path = shownThreads().find(({ comment }) => comment.id === id)?.comment.documentId;
  if (path !== undefined && (view !== "changes" || changes?.files.some((file) => file.path === path)))
    return goToCard(id);
  // The link may name a reply, or be older than a rename.
  const { comment } = await call<Conversation>("show", { id });
  const route = routeToThread(comment);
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

/** A verdict is on the whole change, which one commit is not. */
export async function finishReview(): Promise<void> {
  const { route } = app.state;
  if (!checkMayWrite()) return;
  if (route.commit) await navigate({ view: "changes", base: route.base });
  app.set({ overlay: "finish" });
}
