import { queryString } from "./api.ts";

/** What the address bar says. It never holds the token, so it is safe to copy. */
export interface Route {
  document?: string;
  /** By default Markdown is rendered. */
  view?: "source" | "changes";
  /** What changes are measured from, if not the default branch. */
  base?: string;
  thread?: string;
}

export function routeOf(url: { search: string }): Route {
  const { doc, view, base, thread } = Object.fromEntries(new URLSearchParams(url.search));
  return { document: doc, view: view === "source" || view === "changes" ? view : undefined, base, thread };
}

export function hrefOf({ document, view, base, thread }: Route): string {
  return `/?${queryString({ doc: document, view, base, thread }).replaceAll("%2F", "/")}`;
}
