import { compare, pairUp } from "../../text/compare.ts";
import type { Span } from "../../text/offsets.ts";
import type { Markup, MarkupElement } from "./nodes.ts";
import { isIndivisible, keyOf, trackWords } from "./tracked-words.ts";

/** An element that stands on lines of its own, or a run of what does not, such as the text of a list item. */
type Block = MarkupElement | Markup[];

const BLOCK_TAG =
  /^(?:blockquote|caption|dd|details|div|dl|dt|fig\w+|h[1-6r]|li|[ou]l|p|pre|section|summary|table|t(?:body|foot|head|[dhr]))$/;

/**
 * Two versions of a document as one. What only one of them has is in an element with a `change`, and the offsets within
 * a removed element are those of the old source.
 */
export function trackChanges(before: readonly Markup[], after: readonly Markup[]): Markup[] {
  const keyOfBlock = (block: Block): string => [block].flat().reduce<string>((key, node) => key + keyOf(node), "");
  return compare(blocksOf(before), blocksOf(after), keyOfBlock).flatMap((run) => {
    if (run.isKept) return run.after.flat();
    // A lone heading or cell that was reworded may share no word with what it was.
    const isLoneLabel = run.before.length === 1 && run.after.length === 1 && textOf(run.after.flat()).length < 40;
    const pairs = isLoneLabel
      ? [{ ...run, isSimilar: true }]
      : pairUp(run.before, run.after, (block) => textOf([block].flat()), isSameKind);
    return pairs.flatMap(({ isSimilar, before: [old, ...olds], after: [now, ...nows] }) => {
      if (isSimilar && old && now && isSameKind(old, now)) return trackBlock(old, now);
      return [...marked([old, ...olds], "removed"), ...marked([now, ...nows], "added")];
    });
  });
}

function isBlock(node: Markup): node is MarkupElement {
  return typeof node === "object" && !Array.isArray(node) && BLOCK_TAG.test(node.tag);
}

function blocksOf(nodes: readonly Markup[]): Block[] {
  const blocks: Block[] = [];
  for (const node of nodes) {
    const last = blocks.at(-1);
    if (isBlock(node)) blocks.push(node);
    else if (Array.isArray(last)) last.push(node);
    else if (typeof node !== "string" || node.trim() !== "") blocks.push([node]);
  }
  return blocks;
}

function isSameKind(old: Block, now: Block): boolean {
  if (Array.isArray(old) || Array.isArray(now)) return Array.isArray(old) && Array.isArray(now);
  if (isIndivisible(old) || isIndivisible(now) || old.tag !== now.tag || old.className !== now.className) return false;
  return old.tag !== "tr" || old.children.length === now.children.length;
}

function trackBlock(old: Block, now: Block): Markup[] {
  if (Array.isArray(old) || Array.isArray(now)) return trackWords([old].flat(), [now].flat(), false);
  return [{ ...now, children: trackChildren(old, now) }];
}

function trackChildren(old: MarkupElement, now: MarkupElement): Markup[] {
  // Cells keep their columns.
  if (now.tag === "tr")
    return now.children.flatMap((cell, index) => {
      const was = old.children[index];
      return was && isBlock(was) && isBlock(cell) ? trackBlock(was, cell) : [cell];
    });
  const hasBlocks = old.children.some(isBlock) || now.children.some(isBlock);
  return hasBlocks
    ? trackChanges(old.children, now.children)
    : trackWords(old.children, now.children, now.tag === "pre");
}

function marked(blocks: (Block | undefined)[], change: "added" | "removed"): MarkupElement[] {
  return blocks.flatMap((block) => {
    if (!Array.isArray(block)) return block ? [{ ...block, change }] : [];
    return [{ tag: change === "added" ? "ins" : "del", change, children: block }];
  });
}

export function textOf(nodes: readonly Markup[]): string {
  const texts = nodes.map((node) => {
    if (typeof node === "string") return "";
    return Array.isArray(node) ? node[0] : textOf(node.children) + (isBlock(node) ? " " : "");
  });
  return texts.join("");
}

/** Some source that shows in tracked markup. */
export interface Shown extends Span {
  change: MarkupElement["change"];
}

export function shownIn(node: Markup, change?: MarkupElement["change"]): Shown[] {
  if (typeof node === "string") return [];
  if (Array.isArray(node)) return [{ start: node[1], end: node[2], change }];
  const inner = node.children.flatMap((child) => shownIn(child, node.change ?? change));
  return node.span ? [{ ...node.span, change: node.change ?? change }, ...inner] : inner;
}

export function hasChange(node: Markup): boolean {
  return (
    typeof node === "object" && !Array.isArray(node) && (node.change !== undefined || node.children.some(hasChange))
  );
}
