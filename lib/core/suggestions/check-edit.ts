import type { Intent } from "./intent.ts";
import { type Character, isBlock, kindOf, type MarkdownLayout, type Part } from "./markdown-layout.ts";

/** Whether all but the changed words read, look and link in `after` as in `before`, and nothing unseen is gone. */
export function isFaithful(before: MarkdownLayout, after: MarkdownLayout, intent: Intent): boolean {
  const { passage, suggestion, changes, alone } = intent;
  const [head, tail] = [before.characters(0, passage.start), before.characters(passage.end)];
  const around = after.characters();
  if (around.length < head.length + tail.length) return false;
  const middle = around.splice(head.length, around.length - head.length - tail.length);
  if (![...head, ...tail].every((was, index) => isSame(was, around[index]))) return false;
  if (!isSubsequence(unseenOf(before), unseenOf(after))) return false;

  const hasBlocks = alone.parts.some(({ node }) => isBlock(node) && !/^(?:root|paragraph)$/.test(node.type));
  const keepsLines = changes.every(
    ({ start, end, text }) => text.trim() !== "" && !(text + before.rendered.text.slice(start, end)).includes("\n"),
  );
  if (keepsLines && !hasBlocks && blocksOf(before) !== blocksOf(after)) return false;

  const kept = keptCharacters(before, intent);
  const reads = (expected: Character[]): boolean =>
    expected.length === middle.length &&
    expected.every(({ text, sourceStart, marks }, index) => {
      const [was, now] = [kept.get(sourceStart), middle[index]];
      if (!was || !now) return text === now?.text;
      const inherited = was.marks.filter((mark) => !marks.some((own) => kindOf(own) === kindOf(mark)));
      return isSame({ ...was, blocks: hasBlocks ? now.blocks : was.blocks, marks: [...inherited, ...marks] }, now);
    });
  // In code, and in the middle of a line, what would be markup elsewhere is text.
  const literal = Array.from(suggestion.matchAll(/\S/g), ({ 0: text, index }) => ({
    text,
    sourceStart: index,
    blocks: "",
    marks: [],
  }));
  return reads(alone.characters()) || reads(literal);
}

/** The characters of the passage that stay, by their offsets in the suggestion. */
function keptCharacters(before: MarkdownLayout, { passage, suggestion, changes }: Intent): Map<number, Character> {
  const kept = new Map<number, Character>();
  let [from, at] = [passage.start, 0];
  for (const change of [...changes, { start: passage.end, end: passage.end, text: "", at: suggestion.length }]) {
    const offsets = Array.from(suggestion.slice(at, change.at).matchAll(/\S/g), ({ index }) => at + index);
    for (const [index, character] of before.characters(from, change.start).entries())
      kept.set(offsets[index] ?? -1, character);
    [from, at] = [change.end, change.at + change.text.length];
  }
  return kept;
}

function isSame(was: Character, now: Character | undefined): boolean {
  return was.text === now?.text && was.blocks === now.blocks && `${was.marks.toSorted()}` === `${now.marks.toSorted()}`;
}

function blocksOf({ parts }: MarkdownLayout): string {
  return parts.flatMap(({ node, blocks }) => (isBlock(node) ? blocks : [])).join();
}

/** What a reader of a quote cannot have seen, and so cannot have meant to remove. */
function unseenOf({ source, parts, unseen }: MarkdownLayout): string[] {
  const inline = new Set<Part>(unseen);
  return parts.flatMap((part) => {
    const { node } = part;
    const written = source.slice(part.start, part.end);
    if (node.type === "html") return written.match(/<!--.*?-->|<[^<>]*>/gs) ?? [];
    if (node.type === "footnoteDefinition") return `^${node.identifier}`;
    if (node.type === "containerFence") return `:::${node.name}`;
    if (node.type === "heading" || node.type === "blockquote") return node.data ? JSON.stringify(node.data) : [];
    return inline.has(part) || node.type === "definition" || node.type === "thematicBreak" ? written : [];
  });
}

function isSubsequence(some: readonly string[], all: readonly string[]): boolean {
  return all.reduce((found, item) => found + (item === some[found] ? 1 : 0), 0) === some.length;
}
