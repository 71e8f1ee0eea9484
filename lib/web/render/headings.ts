import type { Span } from "../../text/offsets.ts";
import { element } from "./dom.ts";
import type { Prose } from "./prose.ts";
import { ID_PREFIX } from "./safe-elements.ts";

export interface Heading {
  /** What follows `#` in a link to it. */
  slug: string;
  text: string;
  depth: number;
}

/** Gives each heading the id that GitHub would, and each heading and `<a id>` a button to comment on it. */
export function markHeadings({ element: root, map, anchors }: Prose): Heading[] {
  const uses = new Map<string, number>();
  const outline: Heading[] = [];
  for (const heading of root.querySelectorAll<HTMLElement>("h1, h2, h3, h4, h5, h6")) {
    const range = new Range();
    range.selectNodeContents(heading);
    const span = map.spanOf(range);
    if (!span) continue;
    const text = heading.textContent?.trim() ?? "";
    const stem = text
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const count = uses.get(stem) ?? 0;
    uses.set(stem, count + 1);
    heading.id ||= ID_PREFIX + (count === 0 ? stem : `${stem}-${count}`);
    heading.prepend(commentButton("text", span, "Comment on this heading"));
    outline.push({ slug: heading.id.slice(ID_PREFIX.length), text, depth: Number(heading.localName[1]) });
  }
  for (const [anchor, span] of anchors)
    anchor.before(commentButton("lines", span, `Comment on #${anchor.id.slice(ID_PREFIX.length)}`));
  return outline;
}

function commentButton(type: "text" | "lines", { start, end }: Span, label: string): HTMLElement {
  const data = { "data-type": type, "data-start": start, "data-end": end };
  return element("button", { type: "button", class: "comment-here", "aria-label": label, title: label, ...data });
}
