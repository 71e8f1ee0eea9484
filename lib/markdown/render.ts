import type { Nodes, Root } from "mdast";
import { type CompileContext, fromMarkdown, type Token } from "mdast-util-from-markdown";
import { toString as textOf } from "mdast-util-to-string";
import { append, type DerivedText, type Span, toOrigin } from "../text/offsets.ts";
import type { Dialect } from "./dialect.ts";
import { MarkupBudget } from "./limits.ts";
import { type ParseOptions, parseMarkdown } from "./parse.ts";
import { plainShortcut } from "./render-plain.ts";
import { type Block, type RenderedText, TextWriter } from "./rendered-text.ts";
import { parseInSections, type Section } from "./sections.ts";
import { visibleHtml } from "./visible-html.ts";

/** A bit of text, and the source that gave it. */
interface Piece extends Span {
  text: string;
}

/**
 * The text that a reader sees. Front matter, tags, HTML comments, link targets and footnote marks are not in it;
 * an image stands as its alternative text, and math as its source.
 * Throws invalid input when the source is past a limit.
 */
export function renderMarkdown(source: string, dialect?: Dialect): RenderedText {
  const whole: RenderedText = { text: "", runs: [], blocks: [] };
  for (const section of parseInSections(source, renderOnce, plainShortcut(source, dialect), dialect))
    join(whole, section);
  return whole;
}

/** What gives a document's reference links and footnotes their meaning, as `ParseOptions` takes it. */
export function definedLabels(source: string, dialect?: Dialect): string[] {
  if (!source.includes("]:")) return [];
  const sections = parseInSections(source, renderOnce, plainShortcut(source, dialect), dialect);
  return sections.flatMap(({ labels = [] }) => labels);
}

interface RenderedSection {
  tree: Root;
  value: RenderedText;
}

/** In characters of source: the sections of the last few documents. */
const MOST_REMEMBERED = 100_000;
const remembered = new Map<string, RenderedSection & { spent: number }>();
let rememberedLength = 0;

/** Two versions of a document, which are rendered one after the other, have nearly all their sections in common. */
function renderOnce(text: string, { budget = new MarkupBudget(), ...options }: ParseOptions): RenderedSection {
  const labels = text.includes("[") ? options.labels : undefined;
  const key = JSON.stringify([text, { ...options, labels }]);
  const known = remembered.get(key);
  // Whether a document is past the limit must not depend on what was rendered before it.
  if (known) budget.charge(known.spent);
  if (known) return known;
  const before = budget.spent;
  const section = renderSection(text, { ...options, budget });
  remembered.set(key, { ...section, spent: budget.spent - before });
  rememberedLength += key.length;
  for (const oldest of remembered.keys()) {
    if (rememberedLength <= MOST_REMEMBERED) break;
    remembered.delete(oldest);
    rememberedLength -= oldest.length;
  }
  return section;
}

export function renderSection(text: string, options: ParseOptions): RenderedSection {
  const renderer = new Renderer(text);
  const tree = parseMarkdown(text, {
    ...options,
    observer: {
      afterExit(token): undefined {
        renderer.record(token, this);
      },
    },
  });
  return { tree, value: renderer.render(tree) };
}

function join(whole: RenderedText, { start, end, value: part }: Section<RenderedText>): void {
  if (part.isExtended) whole.isExtended = true;
  const blocks = part.blocks.filter((block) => start + toOrigin(part, block).start < end);
  const length = blocks.at(-1)?.end;
  if (length === undefined) return;
  const written = whole.runs.at(-1);
  if (written !== undefined) append(whole, "\n", written, written);
  const shift = whole.text.length;
  for (let index = 0; (part.runs[index] ?? length) < length; index += 3) {
    const [at = 0, sourceStart = 0, sourceEnd = 0] = part.runs.slice(index, index + 3);
    whole.runs.push(shift + at, start + sourceStart, start + sourceEnd);
  }
  for (const block of blocks) whole.blocks.push({ ...block, start: shift + block.start, end: shift + block.end });
  whole.text += part.text.slice(0, length);
}

/** A node does not say where its escapes, entities and `> ` prefixes were, so its text is taken from the tokens. */
class Renderer {
  readonly #source: string;
  readonly #pieces: Piece[] = [];
  readonly #entities = new Map<string, string>();
  readonly #writer = new TextWriter();
  #nextPiece = 0;

  constructor(source: string) {
    this.#source = source;
  }

  record(token: Token, context: CompileContext): void {
    const start = token.start.offset;
    const end = token.end.offset;
    const type: string = token.type;
    switch (type) {
      case "data":
      case "codeFlowValue":
      case "mathFlowFenceSequence":
      case "mathFlowValue":
      case "mathTextSequence":
      case "mathTextData":
      case "htmlFlowData":
      case "htmlTextData":
      case "autolinkProtocol":
      case "autolinkEmail":
      case "literalAutolink":
        this.#keep(start, end);
        break;
      case "codeTextData":
        if (context.data.inTable) this.#keepCodeInTable(start, end);
        else this.#keep(start, end);
        break;
      case "lineEnding":
        // The token runs on over the next line's prefix.
        this.#keep(start, start + 1, "\n");
        break;
      case "mathTextPadding":
        this.#keep(start, start + 1);
        break;
      case "characterEscape":
        this.#keep(start, end, this.#source.slice(start + 1, end));
        break;
      case "characterReference":
        this.#keep(start, end, this.#decode(this.#source.slice(start, end)));
        break;
      case "resource":
      case "reference":
      case "codeFencedFence":
        while ((this.#pieces.at(-1)?.start ?? -1) >= start) this.#pieces.pop();
        break;
    }
  }

  render(tree: Nodes): RenderedText {
    // A stack of steps, since emphasis can nest deeper than calls can.
    const steps: (Nodes | (() => void))[] = [tree];
    for (let step = steps.pop(); step; step = steps.pop()) {
      if (typeof step === "function") {
        step();
        continue;
      }
      const block = blockOf(step);
      if (isExtension(step)) this.#writer.rendered.isExtended = true;
      if (block) steps.push(() => this.#writer.endBlock(block));
      if (step.type === "tableCell") this.#writer.separate("\t");
      if (!("children" in step)) this.#leaf(step);
      else {
        const holdsBlocks = BLOCK_PARENTS.has(step.type);
        for (const child of step.children.toReversed()) {
          if (child.type === "html" && holdsBlocks) steps.push(() => this.#writer.endBlock({ type: "html" }));
          steps.push(child);
        }
      }
    }
    return this.#writer.rendered;
  }

  #leaf(node: Nodes): void {
    const span = { start: node.position?.start.offset ?? 0, end: node.position?.end.offset ?? 0 };
    switch (node.type) {
      case "text":
      case "inlineCode":
      case "inlineMath":
      case "image":
      case "imageReference":
        for (const piece of this.#take(span)) this.#write(piece);
        break;
      case "code":
      case "math":
        this.#code(this.#take(span));
        break;
      case "html":
        this.#html(this.#take(span));
        break;
      case "break":
        this.#writer.separate("\n");
        break;
    }
  }

  #code(pieces: Piece[]): void {
    const isText = (piece: Piece): boolean => piece.text !== "\n";
    for (const piece of pieces.slice(pieces.findIndex(isText), pieces.findLastIndex(isText) + 1)) this.#write(piece);
  }

  #html(pieces: Piece[]): void {
    const html: DerivedText = { text: "", runs: [] };
    for (const piece of pieces) append(html, piece.text, piece.start, piece.end);
    for (const part of visibleHtml(html.text)) {
      const text = html.text.slice(part.start, part.end);
      if (part.type === "gap") this.#writer.separate("\n");
      else this.#write({ ...toOrigin(html, part), text: part.type === "entity" ? this.#decode(text) : text });
    }
  }

  #write({ text, start, end }: Piece): void {
    this.#writer.write(text, start, end);
  }

  /** Nodes ask in source order. */
  #take({ start, end }: Span): Piece[] {
    const taken: Piece[] = [];
    for (
      let piece = this.#pieces[this.#nextPiece];
      piece && piece.start < end;
      piece = this.#pieces[++this.#nextPiece]
    ) {
      // A task's text begins inside a token, after the box, and a heading's ends inside one, before its id.
      const [from, to] = [Math.max(start, piece.start), Math.min(end, piece.end)];
      if (from === piece.start && to === piece.end) taken.push(piece);
      else if (from < to) taken.push({ start: from, end: to, text: this.#source.slice(from, to) });
    }
    return taken;
  }

  #keep(start: number, end: number, text = this.#source.slice(start, end)): void {
    if (text !== "") this.#pieces.push({ start, end, text });
  }

  #keepCodeInTable(start: number, end: number): void {
    let done = start;
    for (const match of this.#source.slice(start, end).matchAll(/\\[\\|]/g)) {
      if (match[0] !== "\\|") continue;
      this.#keep(done, start + match.index);
      done = start + match.index + 2;
      this.#keep(done - 2, done, "|");
    }
    this.#keep(done, end);
  }

  #decode(entity: string): string {
    const text = this.#entities.get(entity) ?? textOf(fromMarkdown(entity));
    this.#entities.set(entity, text);
    return text;
  }
}

/** HTML directly in one of these is a block; anywhere else it is a tag in a line. */
const BLOCK_PARENTS = new Set(["root", "blockquote", "listItem", "footnoteDefinition"]);

function isExtension(node: Nodes): boolean {
  if (node.type === "heading" || node.type === "blockquote") return node.data !== undefined;
  return node.type === "math" || node.type === "inlineMath" || node.type === "containerFence";
}

function blockOf(node: Nodes): Omit<Block, keyof Span> | undefined {
  if (node.type === "heading") return { type: node.type, depth: node.depth };
  if (node.type === "math") return { type: "code" };
  if (node.type === "containerFence") return { type: "paragraph" };
  return node.type === "paragraph" || node.type === "code" || node.type === "tableRow"
    ? { type: node.type }
    : undefined;
}
