import type { Span } from "../text/offsets.ts";

/** `text` lies within one line. A `gap` parts the words on either side of it. */
export interface HtmlPart extends Span {
  type: "text" | "entity" | "gap";
}

// What is never closed hides the rest, as in a browser. That also keeps the scan linear.
const MARKUP = new RegExp(
  [
    /<!--[\s\S]*?(?:-->|$)/,
    /<(?<hidden>script|style)(?=[\s>])[\s\S]*?(?:<\/\k<hidden>\s*>|$)/,
    /<[!?][^>]*>?/,
    /<\/?(?<tag>[a-z][a-z\d-]*)(?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*>?/,
    /(?<entity>&#?[a-z\d]{1,32};)/,
    /(?<lineBreak>\n[ \t]*)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gi",
);

const PARTING_TAG = /^(?:blockquote|br|caption|d[dlt]|details|div|figcaption|h[1-6r]|li|[ou]l|p|pre|summary|t[dhr])$/i;

/** What a reader sees of raw HTML. Markdown cuts HTML into fragments, so tags need not balance. */
export function* visibleHtml(html: string): Generator<HtmlPart> {
  let done = html.length - html.trimStart().length;
  for (const match of html.matchAll(MARKUP)) {
    const { tag = "", entity, lineBreak } = match.groups ?? {};
    if (match.index > done) yield { type: "text", start: done, end: match.index };
    done = match.index + match[0].length;
    if (entity) yield { type: "entity", start: match.index, end: done };
    else if (lineBreak || PARTING_TAG.test(tag)) yield { type: "gap", start: match.index, end: done };
  }
  if (done < html.length) yield { type: "text", start: done, end: html.length };
}
