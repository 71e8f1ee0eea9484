import type { Nodes, Root } from "mdast";
import type { Span } from "../text/offsets.ts";
import { type Dialect, frontMatterOf } from "./dialect.ts";
import { checkMarkdownLimits, MarkupBudget } from "./limits.ts";
import type { ParseOptions } from "./parse.ts";
import { normaliseLabel } from "./plain-inlines.ts";

/** `value` was made from the source at `start`, and may run past `end`; the next section has that part whole. */
export interface Section<Value> extends Span {
  value: Value;
  /** Those that it defines. Absent where the section is the whole of a short document. */
  labels?: string[];
}

type Parse<Value> = (text: string, options: ParseOptions) => { tree: Root; value: Value };

/** A quicker way to the value of some section from `start`, with the labels that it defines, where there is one. */
export type Shortcut<Value> = (
  start: number,
  labels: ReadonlySet<string>,
) => (Section<Value> & { labels: string[] }) | undefined;

/** The parser's time grows with the square of the number of lists and quotes in what it is given at once. */
const SECTION_LENGTH = 4000;
/** After a shortcut the next may be a paragraph away, so the parser starts with less. */
const SHORT_SECTION_LENGTH = 60;
const LIKELY_DEFINITION = /^\[(\^[^\s[\]]{1,999}(?=\]:)|[^\n[\]]{1,999}(?=\]:\s*\S+(?: +["'(].*)?$))/gm;

/** Parses a document a section at a time, cutting only where the parser itself began a top-level block. */
export function parseInSections<Value>(
  source: string,
  parse: Parse<Value>,
  shortcut?: Shortcut<Value>,
  dialect?: Dialect,
): Section<Value>[] {
  checkMarkdownLimits(source);
  if (!shortcut && source.length <= SECTION_LENGTH)
    return [{ start: 0, end: source.length, value: parse(source, { dialect }).value }];

  // A link may be defined in any section. Guess the labels, then redo the sections that a wrong guess touched.
  const guessed = guessLabels(source);
  const defined = new Set<string>();
  const sections: Section<Value>[] = [];
  const firstPass = { dialect, labels: [...guessed], budget: new MarkupBudget() };
  let length = shortcut ? SHORT_SECTION_LENGTH : SECTION_LENGTH;
  for (let start = 0; start < source.length; ) {
    const quick = shortcut?.(start, guessed);
    const section = quick ?? parseSection(source, start, length, parse, firstPass);
    for (const label of section.labels) defined.add(label);
    sections.push(section);
    start = section.end;
    length = quick ? SHORT_SECTION_LENGTH : Math.min(SECTION_LENGTH, length * 2);
  }

  // A label may wrap onto a line with a prefix, so only its first word is sure to stand as it is.
  const mistaken = [...guessed, ...defined].filter((label) => guessed.has(label) !== defined.has(label));
  const words = [...new Set(mistaken.map((label) => label.split(" ")[0] ?? ""))];
  const secondPass = { dialect, labels: [...defined], budget: new MarkupBudget() };
  return sections.map((section) => {
    const text = source.slice(section.start, section.end);
    const upper = words.length > 0 ? normaliseLabel(text) : "";
    if (!words.some((word) => upper.includes(`[${word}`) || upper.includes(`[ ${word}`))) return section;
    const quick = shortcut?.(section.start, defined);
    if (quick?.end === section.end) return quick;
    return { ...section, value: parse(text, { ...secondPass, continued: section.start > 0 }).value };
  });
}

export function guessLabels(source: string): Set<string> {
  return new Set(Array.from(source.matchAll(LIKELY_DEFINITION), ([, label = ""]) => normaliseLabel(label)));
}

function parseSection<Value>(
  source: string,
  start: number,
  leastLength: number,
  parse: Parse<Value>,
  options: ParseOptions,
): Section<Value> & { labels: string[] } {
  const frontMatter = start > 0 ? 0 : frontMatterOf(source, options.dialect).length;
  for (let length = frontMatter + leastLength; ; ) {
    // Up to the first line after a blank one, where a block is likely to begin, if that is near.
    const gap = source.slice(start + length, start + length + SECTION_LENGTH).indexOf("\n\n");
    const text = source.slice(
      start,
      source.indexOf("\n", start + length + (gap < 0 ? 0 : gap + 2)) + 1 || source.length,
    );
    const { tree, value } = parse(text, { ...options, continued: start > 0 });
    const cut = start + text.length === source.length ? text.length : lastCut(text, tree);
    if (cut !== undefined) return { start, end: start + cut, value, labels: [...labelsIn(tree, cut)] };
    length = text.length * 4;
  }
}

/** The last place from which the rest reads the same without what came before. */
function lastCut(text: string, tree: Root): number | undefined {
  const blocks = tree.children.flatMap((node): Nodes[] => (node.type === "list" ? node.children : [node]));
  return blocks.findLast((node) => {
    const at = node.position?.start.offset ?? 0;
    return text[at - 1] === "\n" && (text[at - 2] === "\n" || text[at] === "#" || node.type === "listItem");
  })?.position?.start.offset;
}

function* labelsIn(tree: Root, end: number): Generator<string> {
  const nodes: Nodes[] = [tree];
  for (const node of nodes) {
    if ((node.position?.start.offset ?? 0) >= end) continue;
    if (node.type === "definition") yield normaliseLabel(node.identifier);
    if (node.type === "footnoteDefinition") yield `^${normaliseLabel(node.identifier)}`;
    if ("children" in node && node.type !== "paragraph") for (const child of node.children) nodes.push(child);
  }
}
