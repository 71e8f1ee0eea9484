import { DocumentText } from "../../lib/anchor/document/document-text.ts";
import { locate } from "../../lib/anchor/find/locate.ts";

/** The text stands in for its blob id. */
export const documentOf = (source, path = "a.md", options = {}) => new DocumentText(path, source, source, options);
export const noHistory = async (anchors) => anchors.map(() => undefined);
export const historyOf = (old) => async (anchors) => anchors.map(() => old);

/** The source with a location between « and ». */
export function mark(document, { state, start, end }) {
  if (state === "orphaned") return state;
  const [from, to] = [document.offsetAt(start), document.offsetAt(end)];
  return `${document.source.slice(0, from)}«${document.source.slice(from, to)}»${document.source.slice(to)}`;
}

export async function marked(document, anchor) {
  const [location] = await locate(document, [anchor], noHistory);
  return mark(document, location);
}
