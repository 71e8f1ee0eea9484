import { compare, type Run, splitWords } from "../../text/compare.ts";
import type { MappedText, Markup, MarkupElement } from "./nodes.ts";

/** The least that can change within a block: a word, a space, an image, a formula, or the address of a link. */
interface Atom {
  key: string;
  node: Markup;
  /** The inline elements around it, from the outside in. */
  within: MarkupElement[];
  isAddress?: true;
}

type Change = MarkupElement["change"];

/** What a reader takes in as one thing. */
export function isIndivisible({ tag, className, tex, children }: MarkupElement): boolean {
  const isEmpty = children.length === 0 && tag !== "td" && tag !== "th";
  return isEmpty || tex !== undefined || className === "front-matter-title";
}

/** What a node says and how, wherever in the source it is and however its lines are wrapped. */
export function keyOf(node: Markup, isVerbatim = false): string {
  // The numbers of footnotes follow from the rest.
  if (typeof node === "string") return node.replace(/^[\s\d]*$/, "");
  if (Array.isArray(node)) return isVerbatim ? node[0] : node[0].replace(/\s+/g, " ");
  const inner = node.children.map((child) => keyOf(child, isVerbatim || node.tag === "pre")).join("");
  return `\0${node.tag} ${node.className} ${node.language} ${node.attributes}\0${inner}\0`;
}

/** The text of two versions of a block as one, word by word, or for code line by line. */
export function trackWords(before: readonly Markup[], after: readonly Markup[], isCode: boolean): Markup[] {
  const [old, now] = [atomsOf(before, [], isCode), atomsOf(after, [], isCode)];
  const runs = isCode ? compareLines(old, now) : compare(old, now, ({ key }) => key, isSpace);
  const tree = new InlineTree();
  for (const run of runs) {
    if (!run.isKept) tree.add(run.before, "removed");
    tree.add(run.after, run.isKept ? undefined : "added");
  }
  return tree.children;
}

function isSpace({ key }: Atom): boolean {
  return key === " ";
}

function atomsOf(nodes: readonly Markup[], within: MarkupElement[], isCode: boolean): Atom[] {
  const style = isCode ? "" : within.map(({ tag }) => `\0${tag}`).join("");
  return nodes.flatMap((node): Atom[] => {
    if (typeof node === "string") return [{ key: node.trim() === "" ? " " : keyOf(node) + style, node, within }];
    if (Array.isArray(node))
      return wordsOf(node, isCode).map((word) => {
        const key = isCode || word[0].trim() !== "" ? word[0] + style : " ";
        return { key, node: word, within };
      });
    if (isIndivisible(node)) return [{ key: keyOf(node), node, within }];
    const inner = atomsOf(node.children, [...within, node], isCode);
    const address = node.attributes?.find(([name]) => name === "href")?.[1];
    if (address === undefined) return inner;
    const shown = { tag: "span", className: "address", children: [address] };
    return [...inner, { key: `\0${address}`, node: shown, within, isAddress: true }];
  });
}

function wordsOf(whole: MappedText, isCode: boolean): MappedText[] {
  const [text, start, end] = whole;
  if (text.length !== end - start) return [whole];
  let offset = start;
  return (isCode ? text.split(/(\n)/).filter(Boolean) : splitWords(text)).map((word) => {
    offset += word.length;
    return [word, offset - word.length, offset];
  });
}

function compareLines(before: Atom[], after: Atom[]): Run<Atom>[] {
  const linesOf = (atoms: Atom[]): Atom[][] => {
    const lines: Atom[][] = [[]];
    for (const atom of atoms) {
      lines.at(-1)?.push(atom);
      if (atom.key === "\n") lines.push([]);
    }
    // The last line may lack its line feed, and is not always the last that shows.
    const last = lines.at(-1)?.at(-1);
    if (last) lines.at(-1)?.push({ key: "\n", node: "\n", within: last.within });
    return lines;
  };
  return compare(linesOf(before), linesOf(after), (line) => line.map(({ key }) => key).join("")).map((run) => ({
    isKept: run.isKept,
    before: run.before.flat(),
    after: run.after.flat(),
  }));
}

/** Puts atoms of both versions back into elements, so that a link or a code span with one new word is still one. */
class InlineTree {
  readonly children: Markup[] = [];
  readonly #open: { copy: MarkupElement; old?: MarkupElement; now?: MarkupElement }[] = [];

  add(atoms: readonly Atom[], change: Change): void {
    for (const [index, atom] of atoms.entries()) {
      // An address shows only where it changed under words that did not.
      if (atom.isAddress && (!change || index > 0)) continue;
      const siblings = this.#enter(atom.within, change === "removed" ? "old" : "now");
      append(change ? markIn(siblings, change) : siblings, atom.node);
    }
  }

  #enter(within: readonly MarkupElement[], side: "old" | "now"): Markup[] {
    let siblings = this.children;
    for (const [depth, element] of within.entries()) {
      let open = this.#open[depth];
      const isAlike = open?.copy.tag === element.tag && open.copy.className === element.className;
      if (!open || !isAlike || (open[side] ?? element) !== element) {
        open = { copy: { ...element, children: [] } };
        this.#open.splice(depth, this.#open.length, open);
        siblings.push(open.copy);
      }
      open[side] = element;
      if (side === "now") open.copy.attributes = element.attributes;
      siblings = open.copy.children;
    }
    this.#open.length = within.length;
    return siblings;
  }
}

function markIn(siblings: Markup[], change: Change): Markup[] {
  const last = siblings.at(-1);
  if (typeof last === "object" && !Array.isArray(last) && last.change === change) return last.children;
  const mark: MarkupElement = { tag: change === "added" ? "ins" : "del", change, children: [] };
  siblings.push(mark);
  return mark.children;
}

/** Joins words again that were neighbours in the source. */
function append(siblings: Markup[], node: Markup): void {
  const last = siblings.at(-1);
  const canJoin = Array.isArray(last) && Array.isArray(node) && last[2] === node[1];
  if (canJoin && [last, node].every(([text, start, end]) => text.length === end - start))
    siblings[siblings.length - 1] = [last[0] + node[0], last[1], node[2]];
  else siblings.push(node);
}
