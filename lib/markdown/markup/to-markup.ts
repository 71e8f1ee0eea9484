import type { Element, Nodes } from "hast";
import type { Nodes as MarkdownNodes, Root } from "mdast";
import { toHast } from "mdast-util-to-hast";
import { toString as textOf } from "mdast-util-to-string";
import type { Span } from "../../text/offsets.ts";
import { frontMatterOf } from "../dialect.ts";
import { prepareForDisplay } from "../display.ts";
import { type ParsedMarkdown, type Piece, parseWithText } from "./markdown-tree.ts";
import type { MappedText, Markup, MarkupElement } from "./nodes.ts";
import { OpenElements, tagsIn } from "./raw-html.ts";
import { cutAtTokens, type Tokenize } from "./tokens.ts";

const TITLE = /^title ?[:=] *(?:"(?<double>(?:[^"\\\n]|\\.)*)"|'(?<single>(?:[^'\n]|'')*)'|(?<bare>[^\s"'|>].*))/m;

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
  const handlers = { math: formula, inlineMath: formula };
  const tree = toHast(prepareForDisplay(context.tree), { allowDangerousHtml: true, clobberPrefix: "", handlers });
  return [...titleOf(source, context.tree), ...childrenOf(context, tree)];

  function formula(_state: unknown, { type, value, position }: Extract<MarkdownNodes, { value: string }>): Element {
    const isDisplay = type === "math" || source.startsWith("$$", position?.start.offset);
    return {
      type: "element",
      tagName: type === "math" ? "div" : "span",
      properties: { className: [isDisplay ? "math-display" : "math-inline"], tex: value.replace(/^`(.*)`$/s, "$1") },
      children: [{ type: "text", value, position }],
      position,
    };
  }
}

/** The title is no part of the rendered text. It is left out where the first heading repeats it. */
function titleOf(source: string, { children }: Root): MarkupElement[] {
  const match = TITLE.exec(frontMatterOf(source));
  const { double, single, bare } = match?.groups ?? {};
  const title =
    double?.replace(/\\(["\\])/g, "$1") ?? single?.replaceAll("''", "'") ?? bare?.replace(/ #.*/, "").trim();
  if (!match || !title || (children[1]?.type === "heading" && textOf(children[1]) === title)) return [];
  const span = { start: match.index, end: match.index + match[0].length };
  return [{ tag: "p", className: "front-matter-title", span, children: [title] }];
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
  const { className, tex, ...properties } = node.properties;
  const given = Object.entries(properties).filter(
    ([, value]) => value !== undefined && value !== null && value !== false,
  );
  const [tag, span] = [node.tagName, spanOf(node)];
  const language = tag === "pre" ? languageOf(node) : "";
  return {
    tag,
    attributes: given.length > 0 ? given.map(([name, value]) => [name, String(value)]) : undefined,
    className: className ? [className].flat().join(" ") : undefined,
    span: tag === "img" || tag === "pre" || tex !== undefined ? span : undefined,
    tex: tex?.toString(),
    language: language || undefined,
    children: tag === "pre" && span ? [codeOf(context, language, span)] : childrenOf(context, node),
  };
}

function languageOf({ children: [inner] }: Element): string {
  return inner?.type === "element" ? String(inner.properties.className ?? "").replace("language-", "") : "";
}

function codeOf({ piecesIn, tokenize }: Context, language: string, span: Span): MarkupElement {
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
