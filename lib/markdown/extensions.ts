import type { Blockquote, Heading, Nodes, Paragraph, Parent, PhrasingContent, Root } from "mdast";
import type { Extension } from "mdast-util-from-markdown";
import { mathFromMarkdown } from "mdast-util-math";
import { math } from "micromark-extension-math";

// What the `extended` dialect adds to GitHub's Markdown.

export type Syntax = ReturnType<typeof math>;
type Construct = Exclude<NonNullable<Syntax["text"]>[string], unknown[] | undefined>;
type State = ReturnType<Construct["tokenize"]>;
type TokenType = Parameters<Parameters<Construct["tokenize"]>[0]["enter"]>[0];

/** A line of `:::`, with its title as children. Fences are paired later, so a section can be parsed by itself. */
export interface ContainerFence extends Parent {
  type: "containerFence";
  /** Empty for the fence that ends a container. */
  name: string;
  /** The words between its braces, such as `no-title` and `open`. */
  attributes: string[];
  children: PhrasingContent[];
}

declare module "mdast" {
  interface BlockContentMap {
    containerFence: ContainerFence;
  }
  interface RootContentMap {
    containerFence: ContainerFence;
  }
  interface BlockquoteData {
    /** In lower case: `note`, `tip`, `important`, `warning` or `caution`. */
    alert?: string;
  }
  interface HeadingData {
    id?: string;
  }
}

const [DOLLAR, COLON] = [36, 58];
const FENCE_TOKEN = "containerFence" as TokenType;
const MARK_TOKEN = "containerMark" as TokenType;
/** `$$` on a line of its own, and again before the next blank line. Unclosed, it would swallow the document. */
const MATH_BLOCK = /\$\$[ \t]*\n(?:[ \t>]*(?:[^\s>$]|\$(?!\$))[^\n]*\n)*[ \t>]*\$\$[ \t]*(?:\n|$)/y;
/** As VitePress, Docusaurus, MyST and Pandoc write it: `::: tip Title`, `:::tip[Title]`, `:::{tip}`, `::: {.tip}`. */
const CONTAINER_FENCE =
  /(:{3,}[ \t]*(?:\{[^\n{}]*\}|[A-Za-z][\w-]*(?:\{[^\n{}]*\})?)?)(?:\[([^\n]*)\](?:\{[^\n{}]*\})?|(?:[ \t]+:{3,}|([ \t]+)(\S(?:[^\n]*\S)?))?)[ \t]*(?=\n|$)/y;
/** After a title, or in place of one: `::: details Why {open}`, `::: tip {no-title}`. */
const TRAILING_ATTRIBUTES = /(?<=^|[ \t])\{[A-Za-z.#][^{}]*\}$/;
/** Prices and variables come in pairs too: `$5 or $6`, `$5 or 6$`, `**$** or **$**`, `[$a](u) b$`, `<b>$</b>$`. */
const NO_FORMULA = [/(?:\s[*_([]*|\\)\$$/, /^\$\d[\w.,]* [a-z]{2}/, /^\$[*_)\],.]/, /^[^[]*\]\(/, /<\//];
const ALERT = /\[!(note|tip|important|warning|caution)\][ \t]*\n[ \t>]*/iy;
const HEADING_ID = /(?<![\\$])\{:?[ \t]*#([^\s{}]+)(?:[ \t][^\n{}]*)?\}$/;

export function extendedSyntax(source: string): Syntax {
  const { flow, text } = math();
  const [block, inline] = [flow?.[DOLLAR], text?.[DOLLAR]].flat();
  return {
    flow: {
      [DOLLAR]: block && only(block, (start) => matchAt(MATH_BLOCK, source, start) !== null),
      [COLON]: containerFence(source),
    },
    text: {
      [DOLLAR]:
        inline &&
        only(
          inline,
          (start) => !/\w/.test(source.charAt(start - 1)) && /\S/.test(source.charAt(start + 1)),
          (start, end) => !/\w/.test(source.charAt(end)) && isFormula(source.slice(start, end)),
        ),
    },
  };
}

export function extendedTree(source: string): Extension[] {
  const own: Extension = {
    enter: {
      containerFence(token): undefined {
        const name = /(?<![#\w-])[A-Za-z][\w-]*/.exec(matchAt(CONTAINER_FENCE, source, token.start.offset)?.[1] ?? "");
        const line = source.slice(token.start.offset, token.end.offset).trimEnd();
        const attributes = /\{([^{}]*)\}$/.exec(line)?.[1]?.split(/\s+/) ?? [];
        const isEnd = /^:+$/.test(line);
        this.enter(
          { type: "containerFence", name: name?.[0].toLowerCase() ?? (isEnd ? "" : "div"), attributes, children: [] },
          token,
        );
      },
    },
    exit: {
      containerFence(token): undefined {
        this.exit(token);
      },
    },
    transforms: [(tree: Root): undefined => takeMarks(tree, source)],
  };
  return [mathFromMarkdown(), own];
}

function isFormula(written: string): boolean {
  if (/^\$`[^`]+`\$$/.test(written)) return true;
  if (written.includes("`")) return false;
  return written[1] === "$" || !NO_FORMULA.some((pattern) => pattern.test(written));
}

/** A construct of the parser's that counts only where its offsets pass these tests. */
function only(
  construct: Construct,
  mayStart: (start: number) => boolean,
  mayEnd: (start: number, end: number) => boolean = () => true,
): Construct {
  return {
    ...construct,
    tokenize(effects, ok, nok): State {
      const { offset } = this.now();
      const after: State = (code) => (mayEnd(offset, this.now().offset) ? ok(code) : nok(code));
      return mayStart(offset) ? construct.tokenize.call(this, effects, after, nok) : nok;
    },
  };
}

function containerFence(source: string): Construct {
  return {
    tokenize(effects, ok, nok): State {
      const start = this.now().offset;
      const [line, head = "", bracketed, gap = "[", bare] = matchAt(CONTAINER_FENCE, source, start) ?? [];
      const title = bracketed ?? bare?.replace(TRAILING_ATTRIBUTES, "").trimEnd() ?? "";
      if (line === undefined || ((bracketed || bare) && /^[:\s]+$/.test(head))) return nok;
      const titleStart = start + head.length + gap.length;
      let part: TokenType | undefined;
      const step: State = (code) => {
        const { offset } = this.now();
        const isTitle = offset >= titleStart && offset < titleStart + title.length;
        // The parser has negative codes for tabs, and below those for line ends.
        const next = code === null || code < -2 ? undefined : isTitle ? "chunkText" : MARK_TOKEN;
        if (part && part !== next) effects.exit(part);
        if (next && part !== next) effects.enter(next, isTitle ? { contentType: "text" } : {});
        part = next;
        if (!next) {
          effects.exit(FENCE_TOKEN);
          return ok(code);
        }
        effects.consume(code);
        return step;
      };
      return (code) => {
        effects.enter(FENCE_TOKEN);
        return step(code);
      };
    },
  };
}

/** Moves the marks of alerts and heading ids out of the text, and into the data of their nodes. */
function takeMarks(tree: Root, source: string): undefined {
  const nodes: Nodes[] = [tree];
  for (const node of nodes) {
    if (node.type === "blockquote") takeAlert(node, source);
    if (node.type === "heading") takeId(node, source);
    else if ("children" in node && node.type !== "paragraph") for (const child of node.children) nodes.push(child);
  }
}

function takeAlert(quote: Blockquote, source: string): void {
  const [first] = quote.children;
  if (first?.type !== "paragraph") return;
  const [start, end] = [startOf(first), endOf(first)];
  const [mark, kind] = matchAt(ALERT, `${source.slice(start, end)}\n`, 0) ?? [];
  if (!mark || !kind) return;
  quote.data = { alert: kind.toLowerCase() };
  if (start + mark.length >= end) quote.children.shift();
  else keepFrom(first, start + mark.length);
}

function keepFrom(paragraph: Paragraph, offset: number): void {
  paragraph.children = paragraph.children.filter((child) => endOf(child) > offset);
  const [first] = paragraph.children;
  if (first?.type !== "text" || !first.position || startOf(first) >= offset) return;
  first.value = first.value.slice(first.value.indexOf("\n") + 1);
  first.position.start = { ...first.position.start, offset };
}

function takeId(heading: Heading, source: string): void {
  const start = startOf(heading.children[0]);
  const written = source.slice(start, endOf(heading.children.at(-1)));
  const match = HEADING_ID.exec(written);
  if (!match) return;
  const offset = start + written.slice(0, match.index).trimEnd().length;
  const kept = heading.children.filter((child) => startOf(child) < offset);
  const last = kept.at(-1);
  if (!last?.position) return;
  if (endOf(last) > offset) {
    if (last.type !== "text") return;
    last.value = last.value.slice(0, last.value.lastIndexOf("{")).trimEnd();
    last.position.end = { ...last.position.end, offset };
  }
  heading.children = kept;
  heading.data = { id: match[1] };
}

function startOf(node: Nodes | undefined): number {
  return node?.position?.start.offset ?? 0;
}

function endOf(node: Nodes | undefined): number {
  return node?.position?.end.offset ?? 0;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
