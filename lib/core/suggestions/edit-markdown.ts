import { toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { isWithin, overlaps, type Span } from "../../text/offsets.ts";
import { type Change, changedWords, joinChanges } from "./changed-words.ts";
import { isFaithful } from "./check-edit.ts";
import { applyEdit, type Edit } from "./editable-text.ts";
import { type Intent, inSuggestion, intentOf, type Surroundings } from "./intent.ts";
import { isLink, isVerbatimBlock, kindOf, MarkdownLayout, type Part } from "./markdown-layout.ts";
import { type Move, movesIn, withMove } from "./moved-words.ts";
import { withRewritesJoined } from "./rewritten-words.ts";
import { keepLabels, type RenderedEdit, toSourceEdit } from "./source-edit.ts";
import { spelledAs, withTypedSpace } from "./typed-quote.ts";

/** Stands for the line feed that ends a block, to tell it from one inside a paragraph. No offset changes. */
const BLOCK_END = "\f";

/** A suggestion for a span of the source, whose rendered text its author typed as `typed`. */
export interface Request extends Edit {
  typed: string;
}

/**
 * The edits, to be made in order, by which a rendered passage reads as suggested. Words that stay keep their source, and
 * only the changed ones are Markdown. Undefined if anything else would then read, look or link differently.
 */
export function editMarkdown(source: string, request: Request, surroundings: Surroundings): Edit[] | undefined {
  // The added paragraph reveals a suggestion that leaves a fence or a tag open, since that would swallow it.
  const layoutOf = (text: string): MarkdownLayout => new MarkdownLayout(`${text}\n\nend`, surroundings);
  const before = layoutOf(source);
  const { text } = before.rendered;
  const quoted = toRenderedSpan(before.rendered, request);
  const suggestion = spelledAs(text.slice(quoted.start, quoted.end), request.typed.trim(), request.text);
  const plain = understand(before, withTypedSpace(text, quoted, request.typed, / /), suggestion, surroundings);
  if (!plain) return undefined;
  const moves = movesIn(before, plain);
  const intent = moves.reduceRight((sofar, move) => withMove(sofar, move, surroundings), plain);

  const labels = keepLabels(before, intent.passage, intent.changes);
  const labelled = labels.reduce(applyEdit, source);
  const layout = labels.length > 0 ? layoutOf(labelled) : before;
  // New delimiters go around the source of words that stay. Where that fails, they bring those words along.
  const replacing = intent.alone.wrappers.filter((own) => rivalsOf(before, intent, own).length > 0);
  for (const wholes of [replacing, intent.alone.wrappers]) {
    const changes = toRenderedEdits(before, intent, wholes, moves);
    const edits = changes.flatMap((change) => toSourceEdit(layout, labelled, intent.passage, change) ?? []).reverse();
    if (edits.length < changes.length || edits.some((edit, index) => edit.end > (edits[index - 1]?.start ?? Infinity)))
      continue;
    if (isFaithful(before, layoutOf(edits.reduce(applyEdit, labelled)), intent)) return [...labels, ...edits];
  }
  return undefined;
}

function understand(
  before: MarkdownLayout,
  passage: Span,
  suggestion: string,
  surroundings: Surroundings,
): Intent | undefined {
  const changes = changesTo(before, passage, suggestion);
  if (!changes) return undefined;
  const intent = intentOf(passage, suggestion, changes, surroundings);

  // Markup that the passage has already is no change, however it is spelled.
  const repeated = intent.alone.wrappers.find((own) =>
    rivalsOf(before, intent, own).some(
      (old) =>
        old.marks.at(-1) === own.marks.at(-1) &&
        isWithin(counterpart(intent, own), toRenderedSpan(before.rendered, old)),
    ),
  );
  if (!repeated) return intent;
  const bare = applyEdit(suggestion, { ...repeated, text: suggestion.slice(repeated.inner.start, repeated.inner.end) });
  return understand(before, passage, bare, surroundings);
}

/** The wrappers of the source that are of the same kind as one of the suggestion's, and in its place. */
function rivalsOf({ rendered, wrappers }: MarkdownLayout, intent: Intent, own: Part): Part[] {
  const kind = (part: Part): string => (part.inner.start > part.start ? kindOf(part.marks.at(-1) ?? "") : "");
  const place = counterpart(intent, own);
  return wrappers.filter(
    (old) => kind(own) !== "" && kind(old) === kind(own) && overlaps(place, toRenderedSpan(rendered, old)),
  );
}

/** The part of the passage that the changes in a span of the suggestion run over. */
function counterpart({ changes }: Intent, span: Span): Span {
  const own = changes.filter((change) => overlaps(inSuggestion(change), span));
  return { start: own[0]?.start ?? 0, end: own.at(-1)?.end ?? 0 };
}

/** In prose, a space in the suggestion matches the end of a line, a block or a cell. */
function changesTo(layout: MarkdownLayout, passage: Span, suggestion: string): Change[] | undefined {
  const { rendered } = layout;
  const sourceSpan = toSourceSpan(rendered, passage);
  const leaf = layout.leafAt(sourceSpan.start);
  const isCode = leaf !== undefined && isVerbatimBlock(leaf) && isWithin(sourceSpan, leaf);
  const blockEnds = new Set(rendered.blocks.map(({ end }) => end - passage.start));
  const text = rendered.text
    .slice(passage.start, passage.end)
    .replace(/\n/g, (lineEnd, at) => (blockEnds.has(at) ? BLOCK_END : lineEnd));
  const isSame = (was: string, now: string): boolean =>
    was === now || (now === " " ? !isCode && /[\n\f\t]/.test(was) : was.includes(BLOCK_END) && now.includes("\n"));
  const quoted = layout.wrappers.filter((part) => overlaps(part, sourceSpan));
  const phrases = quoted.map((part) => layout.textOf(part).trim());
  const changes = changedWords(text, suggestion, isSame, phrases);
  if (!changes) return undefined;
  // A block that moves would become a further line of its neighbour.
  const partsBlocks = changes.some(({ start, end }) => text.slice(start, end).includes(BLOCK_END));
  if (partsBlocks && changes.some((change) => change.start === change.end && /(?<!\n)\n(?!\n)/.test(change.text)))
    return undefined;
  const distinct = quoted
    .filter(isDistinct)
    .map((part) => toRenderedSpan(rendered, part))
    .map(({ start, end }) => ({ start: start - passage.start, end: end - passage.start }));
  return withRewritesJoined(changes, text, suggestion, distinct)
    .map((change) => {
      // The last word of a block or cell goes with the space before it, and not with what parts it from the next.
      const isLast = change.text === "" && /^ [^\f\t]*[\f\t]$/.test(text.slice(change.start - 1, change.end));
      const [shift, back] = [passage.start, isLast ? 1 : 0];
      return { ...change, start: change.start + shift - back, end: change.end + shift - back, at: change.at - back };
    })
    .flatMap((change) => splitAtMarkup(layout, change));
}

/** Links and code spans belong to particular words. Emphasis can pass to whatever words replace them. */
function isDistinct(part: Part): boolean {
  return isLink(part) || part.node.type === "inlineCode";
}

/** A word can be half in markup, as in `**un**kind` or `[docs](u).`, and each half then changes by itself. */
function splitAtMarkup(layout: MarkdownLayout, change: Change): Change[] {
  const { text, runs } = layout.rendered;
  const removed = text.slice(change.start, change.end);
  if (/\s/.test(removed) || /[\\`*_~[\]<]/.test(change.text)) return [change];
  for (let index = 0; index < runs.length; index += 3) {
    const cut = runs[index] ?? 0;
    if (cut <= change.start || cut >= change.end) continue;
    const [left, right] = [text.slice(change.start, cut), text.slice(cut, change.end)];
    const at = cutLike(left, right, change.text);
    if (at === undefined) continue;
    return [
      { ...change, end: cut, text: change.text.slice(0, at) },
      { start: cut, end: change.end, text: change.text.slice(at), at: change.at + at },
    ]
      .filter((half) => half.text !== text.slice(half.start, half.end))
      .flatMap((half) => splitAtMarkup(layout, half));
  }
  return [change];
}

/** Where to cut `text` so that its halves stand for `left` and `right`. Undefined if there is no clue. */
function cutLike(left: string, right: string, text: string): number | undefined {
  if (text.startsWith(left)) return left.length;
  if (text.endsWith(right)) return text.length - right.length;
  if (/^\p{P}+$/u.test(right)) return text.search(/\p{P}*$/u);
  return /^\p{P}+$/u.test(left) ? text.search(/\P{P}|$/u) : undefined;
}

/** Joins the changes within each of `wholes`, and those that only happen to share a space. */
function toRenderedEdits(
  before: MarkdownLayout,
  intent: Intent,
  wholes: readonly Part[],
  moves: Move[],
): RenderedEdit[] {
  const { rendered, unseen, wrappers } = before;
  const distinct = wrappers.filter(isDistinct);
  const partings = [...unseen, ...distinct].flatMap(({ start, end }) => [start, end - 1]);
  const isOne = (first: Change, next: Change): boolean => {
    if (wholes.some((own) => overlaps(own, inSuggestion(first)) && overlaps(own, inSuggestion(next)))) return true;
    if (rendered.text.slice(first.end, next.start) !== " " || first.start === first.end || next.start === next.end)
      return false;
    const { start, end } = toSourceSpan(rendered, { start: first.start, end: next.end });
    return !partings.some((offset) => start <= offset && offset < end);
  };
  const joined: Change[] = [];
  for (const change of intent.changes) {
    const last = joined.at(-1);
    if (last && isOne(last, change)) joined[joined.length - 1] = joinChanges(last, change, intent.suggestion);
    else joined.push(change);
  }
  return joined.map((change) => {
    const own = intent.alone.wrappers.filter((part) => isWithin(part, inSuggestion(change)));
    // What has moved away does not stay around the words that take its place.
    const gone = moves.flatMap(({ from }) => (overlaps(toRenderedSpan(rendered, from), change) ? from : []));
    return { ...change, kinds: new Set([...own, ...gone].flatMap(({ marks }) => marks.map(kindOf))) };
  });
}
