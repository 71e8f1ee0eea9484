import type { Element, Nodes } from "hast";
import { toHast } from "mdast-util-to-hast";
import type { Span } from "../../text/offsets.ts";
import { type ParsedMarkdown, type Piece, parseWithText } from "./markdown-tree.ts";
import type { MappedText, Markup, MarkupElement } from "./nodes.ts";
import { OpenElements, tagsIn } from "./raw-html.ts";
import { cutAtTokens, type Tokenize } from "./tokens.ts";

interface Context extends ParsedMarkdown {
  source: string;
  tokenize: Tokenize;
}

/**
 * The tree gives the elements. Every word comes from the pieces, so each is tied to its place in the source.
 * Throws when the source is past a limit.
 */
export function toMarkup(source: string, tokenize: Tokenize = () => []): Markup[] {
  const context = { ...parseWithText(source), source, tokenize };
  return childrenOf(context, toHast(context.tree, { allowDangerousHtml: true, clobberPrefix: "" }));
}

function childrenOf(context: Context, parent: Nodes): Markup[] {
  const open = new OpenElements();
  for (const node of "children" in parent ? parent.children : []) {
    const span = spanOf(node);
    if (node.type === "element") open.append(fromElement(context, node));
    else if (node.type === "raw" && span) addRaw(context, open, span);
    else if (node.type === "text" && span) for (const piece of context.piecesIn(span)) open.append(mapped(piece));
    else if (node.type === "text" && node.value.trim() !== "") open.append(node.value);
  }
  return open.outermost;
}

function fromElement(context: Context, node: Element): MarkupElement {
  const { className, ...properties } = node.properties;
  const given = Object.entries(properties).filter(
    ([, value]) => value !== undefined && value !== null && value !== false,
  );
  const [tag, span] = [node.tagName, spanOf(node)];
  return {
    tag,
    attributes: given.length > 0 ? given.map(([name, value]) => [name, String(value)]) : undefined,
    className: className ? String(className) : undefined,
    span: tag === "img" ? span : undefined,
    children: tag === "pre" && span ? [codeOf(context, node, span)] : childrenOf(context, node),
  };
}

function codeOf({ piecesIn, tokenize }: Context, { children: [inner] }: Element, span: Span): MarkupElement {
  const language = inner?.type === "element" ? String(inner.properties.className ?? "").replace("language-", "") : "";
  const pieces = piecesIn(span);
  const text = pieces.map((piece) => piece.text).join("");
  const tokens = tokenize(language, text);
  let offset = 0;
  const children = pieces.flatMap((piece) => {
    const own = { start: offset, end: offset + piece.text.length };
    const shift = piece.start - offset;
    offset = own.end;
    return cutAtTokens(own, tokens).map(({ start, end, className }): Markup => {
      const cut: MappedText = [text.slice(start, end), start + shift, end + shift];
      return className ? { tag: "span", className, children: [cut] } : cut;
    });
  });
  return { tag: "code", children };
}

function addRaw({ piecesIn, source }: Context, open: OpenElements, span: Span): void {
  let done = span.start;
  const keepSpaceUpTo = (end: number): void => {
    if (end > done) open.append(source.slice(done, end).replace(/\S/g, ""));
  };
  const addTagsUpTo = (end: number): void => {
    for (const tag of tagsIn(source, { start: done, end })) {
      keepSpaceUpTo(tag.start);
      open.meet(tag);
      done = tag.end;
    }
    keepSpaceUpTo(end);
  };
  for (const piece of piecesIn(span)) {
    addTagsUpTo(piece.start);
    open.append(mapped(piece));
    done = piece.end;
  }
  addTagsUpTo(span.end);
}

function mapped({ text, start, end }: Piece): MappedText {
  return [text, start, end];
}

function spanOf({ position }: Nodes): Span | undefined {
  return position && { start: position.start.offset ?? 0, end: position.end.offset ?? 0 };
}
