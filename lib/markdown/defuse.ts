import type { Nodes } from "mdast";
import { literal } from "./escape.ts";
import { parseMarkdown } from "./parse.ts";

/** Only Markdown with one of these can have a link, an image or HTML. */
const MAY_ACT = /\]\(|\]:|</;
const HARMLESS_ADDRESS = /^(?:https?:\/\/|mailto:)/i;

/**
 * A comment's Markdown for a renderer that is not ours, such as an editor's. An image becomes a link, so that reading
 * loads nothing. HTML, and a link to anything but the web, become the text that they were written as.
 */
export function defuse(source: string): string {
  if (!MAY_ACT.test(source)) return source;
  let [result, done] = ["", 0];
  const visit = (node: Nodes): void => {
    const [start, end] = [node.position?.start.offset ?? 0, node.position?.end.offset ?? 0];
    const replacement = replacementFor(node, source.slice(start, end));
    if (replacement !== undefined) {
      result += source.slice(done, start) + replacement;
      done = end;
    } else if ("children" in node) node.children.forEach(visit);
  };
  try {
    visit(parseMarkdown(source));
  } catch {
    // It is past a limit of the parser.
    return literal(source);
  }
  return result + source.slice(done);
}

function replacementFor(node: Nodes, written: string): string | undefined {
  const asText = (): string => written.replace(/[\\`[\]<]/g, "\\$&");
  if (node.type === "html" || node.type === "imageReference") return asText();
  if ("url" in node && !HARMLESS_ADDRESS.test(node.url)) return asText();
  if (node.type !== "image") return undefined;
  const link = `[${literal(node.alt || "image")}](<${node.url.replace(/[\s<>\\]/g, encodeURIComponent)}>)`;
  // After an exclamation mark, a link would be an image again.
  return `\u2060${link}`;
}
