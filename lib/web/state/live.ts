import { TOKEN_KEY, urlWithToken } from "./api.ts";
import { app } from "./app.ts";
import { refresh } from "./load.ts";
import { comparisonOf, isReview } from "./route.ts";

const RETRY_MS = 1000;

/** Reads again whenever the server hints at a change, and finds the server again after it has been away. */
export function stayCurrent(): void {
  let hints: EventSource | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let watched: string | undefined;

  const connect = (): void => {
    hints?.close();
    clearTimeout(retry);
    // A browser allows six connections to a server, so hidden tabs give theirs up.
    if (document.hidden) return;
    watched = toWatch();
    const { route } = app.state;
    const query = isReview(route) ? { changes: "all", ...comparisonOf(route) } : { document: route.document };
    const branches = isReview(route) || route.ref || route.view === "inbox" ? "all" : undefined;
    hints = new EventSource(urlWithToken("/api/page/hints", { ...query, branches }));
    hints.onmessage = refresh;
    hints.onerror = (): void => {
      hints?.close();
      retry = setTimeout(connect, RETRY_MS);
      void refresh();
    };
  };

  connect();
  app.subscribe(() => toWatch() !== watched && connect());
  document.addEventListener("visibilitychange", connect);
  addEventListener("storage", ({ key }) => key === TOKEN_KEY && connect());
  // Files that are not open are not watched.
  addEventListener("focus", refresh);
}

function toWatch(): string {
  return `${app.state.shown} ${app.state.changes?.files.length}`;
}
