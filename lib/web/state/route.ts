import type { Comment } from "../../core/results/comment.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";

const VIEWS = ["source", "changes", "threads", "inbox"] as const;

/** What the address bar says. It never holds the token, so it is safe to copy. */
export interface Route {
  /** In the changes: the file to scroll to. */
  document?: string;
  /** By default a document shows, and Markdown is rendered. */
  view?: (typeof VIEWS)[number];
  /** The branch to read in place of the work tree. */
  ref?: string;
  /** What changes are measured from, if not the default branch. */
  base?: string;
  /** Narrows the changes to one commit, or to those since the reader's last review. */
  commit?: string;
  since?: string;
  thread?: string;
}

export type Query = Record<string, string | readonly string[] | undefined>;

export function queryString(query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => (value ? [[key, value]] : [])),
  );
  return String(new URLSearchParams(pairs));
}

export function routeOf(url: { search: string }): Route {
  const { doc, view, ref, base, commit, since, thread } = Object.fromEntries(new URLSearchParams(url.search));
  return { document: doc, view: VIEWS.find((name) => name === view), ref, base, commit, since, thread };
}

/** A link stays on the branch that is being read, unless it has a `ref` key of its own. */
export function hrefOf(route: Route): string {
  const { document, view, ref, base, commit, since, thread } = { ref: routeOf(location).ref, ...route };
  return `/?${queryString({ doc: document, view, ref, base, commit, since, thread }).replaceAll("%2F", "/")}`;
}

export function isReview({ view }: Route): boolean {
  return view === "changes" || view === "threads";
}

/** What decides which change is read. The list of threads is always of the whole. */
export function comparisonOf({ view, ref, base, commit, since }: Route): Query {
  return view === "changes" ? { ref, base, commit, since } : { ref, base };
}

/** Equal for two routes that load the same data, such as two files of one change. */
export function contentKey(route: Route): string {
  if (isReview(route)) return `changes ${queryString(comparisonOf(route))}`;
  return route.view === "inbox" ? "inbox" : `document ${route.ref} ${route.document}`;
}

export function routeToThread({ id, parentId = id, documentId }: Comment): Route {
  return documentId === WHOLE_BRANCH
    ? { view: "threads", thread: parentId }
    : { document: documentId, thread: parentId };
}
