import type { Nodes } from "mdast";
import { type Markup, SAFE_TAGS } from "../../markdown/markup/nodes.ts";
import { type Tag, tagsIn } from "../../markdown/markup/raw-html.ts";
import { toMarkup } from "../../markdown/markup/to-markup.ts";
import type { Tokenize } from "../../markdown/markup/tokens.ts";
import { parseMarkdown } from "../../markdown/parse.ts";

/** Most comments are a sentence or two with no markup, and need no parser. */
const PLAIN = /^\p{L}(?:[\p{L}\p{N} ,;!?'"’()-]|[.:](?= |$)){0,500}$/u;

export function commentMarkup(text: string, tokenize?: Tokenize): Markup[] {
  const asWritten = [{ tag: "p", children: [text] }];
  if (PLAIN.test(text)) return asWritten;
  try {
    // Without the blank line, a comment that begins with a rule could pass for front matter, which does not show.
    return toMarkup(escapeStrayTags(`\n${text.replaceAll("\r\n", "\n")}`), tokenize);
  } catch {
    return asWritten;
  }
}

/** In a comment, `List<Widget>` and "use a <div>" are words. Only a known tag that is properly used is markup. */
function escapeStrayTags(source: string): string {
  if (!source.includes("<")) return source;
  const tags: Tag[] = [];
  const visit = (node: Nodes): void => {
    const [start = 0, end = 0] = [node.position?.start.offset, node.position?.end.offset];
    if (node.type === "html") tags.push(...tagsIn(source, { start, end }));
    if ("children" in node) node.children.forEach(visit);
  };
  visit(parseMarkdown(source));
  const meant = new Set<Tag>();
  const unclosed: Tag[] = [];
  for (const tag of tags) {
    const { name, isClosing, attributes, start } = tag;
    const opening = isClosing ? unclosed.findLast((other) => other.name === name && !meant.has(other)) : undefined;
    const standsAlone = /^<[bh]r\b/.test(source.slice(start, tag.end)) || (name === "img" && attributes.length > 0);
    if (opening) meant.add(opening).add(tag);
    else if (standsAlone || source.startsWith("<!--", start)) meant.add(tag);
    else if (!isClosing && SAFE_TAGS.has(name)) unclosed.push(tag);
  }
  const stray = tags.filter((tag) => !meant.has(tag));
  const pieces = stray.flatMap(({ start, end }, index) => [
    source.slice(stray[index - 1]?.end ?? 0, start),
    source.slice(start, end).replaceAll("<", "&lt;"),
  ]);
  return pieces.join("") + source.slice(stray.at(-1)?.end ?? 0);
}
