import type { Nodes } from "mdast";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { type Conversation, passageOf } from "../../core/results/comment.ts";
import { literal, prefixLines } from "../../markdown/escape.ts";
import { parseMarkdown } from "../../markdown/parse.ts";
import type { Span } from "../../text/offsets.ts";
import { spanOfNode } from "./html-tree.ts";
import { marksOf, placeOf } from "./labels.ts";
import { messages } from "./markdown.ts";

/** A footnote's mark can stand anywhere in plain text, but only after a link or a piece of code. */
interface Inline extends Span {
  isPlain: boolean;
}

const UNBREAKABLE = new Set(["inlineCode", "inlineMath", "link", "linkReference", "image", "imageReference"]);

/** A copy of a Markdown document, with a footnote at the end of each passage. */
export function toFootnoted(text: DocumentText, threads: readonly Conversation[]): string {
  const { source } = text;
  const inlines = inlinesOf(parseMarkdown(source));
  const notes = threads.map((thread) => {
    const span = text.spanOf(thread.comment.location);
    const last = span && inlines.findLast(({ start, end }) => start < span.end && end > span.start);
    const at = span && last && (last.isPlain ? Math.min(span.end, last.end) : last.end);
    return { thread, at, mark: `[^margin-${thread.comment.id}]` };
  });

  let copy = "";
  let done = 0;
  for (const { at, mark } of notes.toSorted((a, b) => (a.at ?? 0) - (b.at ?? 0))) {
    if (at === undefined) continue;
    copy += source.slice(done, at) + mark;
    done = at;
  }
  // Unescaped, a bracket would make a link of the mark.
  copy = copy.concat(source.slice(done)).replace(/(?<=\[\^margin-\w{12}\])\(/g, "\\(");
  const unplaced = notes.filter(({ at }) => at === undefined).map(({ mark }) => mark);
  const closing = unplaced.length > 0 ? [`Other comments: ${unplaced.join(" ")}`] : [];
  const definitions = notes.map(({ thread, at, mark }) => `${mark}: ${definition(thread, at !== undefined)}`);
  return `${[copy.trimEnd(), ...closing, ...definitions].join("\n\n")}\n`;
}

function definition(thread: Conversation, isInPlace: boolean): string {
  const { comment } = thread;
  const passage = passageOf(comment)?.trim();
  const about = [isInPlace ? [] : placeOf(comment), passage ? `“${literal(passage)}”` : [], marksOf(comment)].flat();
  return prefixLines([about.join(" · "), ...messages(thread)].join("\n\n"), "    ").trimStart();
}

function inlinesOf(root: Nodes): Inline[] {
  const inlines: Inline[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    const span = spanOfNode(node);
    if (span && (node.type === "text" || UNBREAKABLE.has(node.type)))
      inlines.push({ ...span, isPlain: node.type === "text" });
    else if ("children" in node) for (const child of node.children.toReversed()) waiting.push(child);
  }
  return inlines;
}
