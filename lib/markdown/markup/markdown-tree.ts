import type { Nodes, Root, RootContent } from "mdast";
import { firstIndex, type Span } from "../../text/offsets.ts";
import { renderSection } from "../render.ts";
import { parseInSections } from "../sections.ts";

/** A bit of visible text, and the source that gave it. */
export interface Piece extends Span {
  text: string;
}

export interface ParsedMarkdown {
  /** Of its positions, only the offsets count from the start of the document. */
  tree: Root;
  /** The visible text that a span of the source gives: the very text that quotes are matched against. */
  piecesIn(span: Span): Piece[];
}

/** Throws when the source is past a limit. */
export function parseWithText(source: string): ParsedMarkdown {
  const sections = parseInSections(source, (text, options) => {
    const section = renderSection(text, options);
    return { tree: section.tree, value: section };
  });
  const tree: Root = { type: "root", children: [] };
  const pieces: Piece[] = [];
  let endsInsideList = false;
  for (const { start, end, value: section } of sections) {
    shift(section.tree, start);
    const isOwn = (node: Nodes): boolean => (node.position?.start.offset ?? 0) < end;
    const blocks = section.tree.children.filter(isOwn);
    const last = blocks.at(-1);
    const isCutInList = last?.type === "list" && !last.children.every(isOwn);
    if (last?.type === "list") last.children = last.children.filter(isOwn);
    appendBlocks(tree, blocks, endsInsideList);
    endsInsideList = isCutInList;

    const { text, runs } = section.value;
    for (let index = 0; index < runs.length; index += 3) {
      const [at = 0, from = 0, to = 0, next] = runs.slice(index, index + 4);
      // A run with no source is only the break between two blocks.
      if (from < to && start + from < end)
        pieces.push({ start: start + from, end: start + to, text: text.slice(at, next) });
    }
  }
  return { tree, piecesIn: (span) => piecesIn(pieces, span) };
}

function shift(tree: Root, by: number): void {
  const nodes: Nodes[] = [tree];
  for (const node of nodes) {
    if (node.position) {
      const { start, end } = node.position;
      node.position = {
        start: { ...start, offset: by + (start.offset ?? 0) },
        end: { ...end, offset: by + (end.offset ?? 0) },
      };
    }
    if ("children" in node) for (const child of node.children) nodes.push(child);
  }
}

/** A section may begin in the middle of a list. */
function appendBlocks(tree: Root, blocks: RootContent[], continuesList: boolean): void {
  const [previous, first] = [tree.children.at(-1), blocks[0]];
  const joins = continuesList && previous?.type === "list" && first?.type === "list";
  if (joins) previous.children = previous.children.concat(first.children);
  for (const block of blocks.slice(joins ? 1 : 0)) tree.children.push(block);
}

function piecesIn(pieces: readonly Piece[], span: Span): Piece[] {
  const first = firstIndex(pieces.length, (index) => (pieces[index]?.end ?? 0) > span.start);
  const after = firstIndex(pieces.length, (index) => (pieces[index]?.start ?? 0) >= span.end);
  return pieces.slice(first, after).map((piece) => {
    if (piece.text.length !== piece.end - piece.start) return piece;
    const [start, end] = [Math.max(piece.start, span.start), Math.min(piece.end, span.end)];
    return { start, end, text: piece.text.slice(start - piece.start, end - piece.start) };
  });
}
