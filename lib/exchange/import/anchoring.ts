import { extname } from "node:path";
import { findByFragment } from "../../anchor/describe/by-fragment.ts";
import { findByName } from "../../anchor/describe/by-name.ts";
import { findByLines, findByOffsets } from "../../anchor/describe/by-position.ts";
import { type ForeignQuote, findByQuote, type Passage, toQuoteSelector } from "../../anchor/describe/by-quote.ts";
import { describeSpan } from "../../anchor/describe/describe.ts";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { locate } from "../../anchor/find/locate.ts";
import { anchorFor } from "../../core/select/selection.ts";
import { KEPT_OUT_OF_GIT, shareable } from "../../core/select/shareable.ts";
import type { Draft } from "../../core/write/draft.ts";
import { changeBefore, nextChange } from "../../git/file-history.ts";
import { type Anchor, isObjectId, quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { normalize } from "../../text/normalize.ts";
import type { Commits } from "../common/commits.ts";
import type { SourceComment, SourcePassage } from "./source.ts";

/** `problem` says why an anchor holds only a quote, and so is an orphan unless that turns up. */
interface Anchoring {
  anchor: Anchor;
  problem?: string;
}

/** So many characters are within the limit for a quote, however many bytes each takes. */
const LONGEST_QUOTE = Math.floor(LIMITS.quote / 3);

const OTHER_VERSION = "it quotes no text, and its line numbers could refer to either of two versions that differ there";

/** Describes a passage in the version of the document that it was selected in, from where it is followed like any. */
export async function anchorComment(
  draft: Draft,
  commits: Commits,
  path: string,
  comment: SourceComment,
): Promise<Anchoring> {
  const { document: name = path } = comment;
  const head = await draft.head();
  if (path === WHOLE_BRANCH) return { anchor: { commit: head.commit } };
  if (!comment.passage) return { anchor: await anchorFor(draft, path, {}) };
  const quotes = comment.passage.quotes?.filter(({ exact }) => exact.trim() !== "") ?? [];
  // A page of a site has menus and titles around the document's text, and its offsets count those.
  const isPage = /^https?:/i.test(name) && extname(name.replace(/[?#].*/s, "")) !== extname(path);
  const passage = { ...comment.passage, quotes, ...(isPage && { offsets: undefined }) };
  const document = await draft.document(path);
  const commit = passage.commit && (await commits.at(passage.commit))?.snapshot.commit;
  const isCurrent = passage.commit === undefined ? !passage.side : passage.mayBeUncommitted && commit === head.commit;
  let problem = document && !document.text ? `the document ${document.reason}` : "its text is not in the document";

  const describe = async (text: DocumentText, sought: SourcePassage): Promise<Anchor | undefined> => {
    try {
      const [found, ...rivals] = await find(text, sought);
      if (found && rivals.length === 0) {
        const own = await describeInOwnWords(text, found, quotes[0]);
        const anchor = text === document?.text ? await shareable(draft, { document: path, anchor: own }) : own;
        if (!anchor) problem = KEPT_OUT_OF_GIT;
        return anchor;
      }
      if (found) problem = "its text is in the document more than once";
    } catch (error) {
      if (!(error instanceof MarginError) || error.kind === "failure") throw error;
      problem = error.message;
    }
    return undefined;
  };
  /** Lines without a quote say which text was meant only if every version that they may count in agrees on it. */
  const isInDoubt = async (
    text: DocumentText,
    findOther: () => Promise<DocumentText | undefined>,
  ): Promise<boolean> => {
    const { lines } = passage;
    const other = lines && quotes.length === 0 && head.commit ? await findOther() : undefined;
    const differs = !!lines && !!other && linesIn(other, lines) !== linesIn(text, lines);
    if (differs) problem = OTHER_VERSION;
    return differs;
  };
  const { git } = draft.workspace;

  if (commit && !(isCurrent && document)) {
    // `--map` may have given the name that the document has now.
    const text = (await commits.textAt(commit, path)) ?? (await commits.textAt(commit, name));
    // What was uncommitted then is most likely in the next commit to change the file, or uncommitted still.
    const withEdits = async (): Promise<DocumentText | undefined> => {
      const next = text && (await nextChange(git, commit, text.path));
      return next ? commits.textAt(next, text.path) : document?.text;
    };
    const isSure = text && !(passage.mayBeUncommitted && (await isInDoubt(text, withEdits)));
    const anchor = isSure && (await describe(text, passage));
    if (anchor) return { anchor: { ...anchor, side: passage.side, commit } };
  }
  const whenWritten = async (): Promise<DocumentText | undefined> => {
    const earlier = !passage.commit && comment.createdAt && (await changeBefore(git, comment.createdAt, path));
    return earlier ? commits.textAt(earlier, path) : undefined;
  };
  // Numbers of another version still choose among the places where a quote stands, but are no place by themselves.
  const sought = isCurrent ? passage : { quotes, name: passage.name, successor: passage.successor };
  const text = document?.text;
  const anchor = text && !(await isInDoubt(text, whenWritten)) && (await describe(text, sought));
  if (anchor) return { anchor: { ...anchor, commit: head.commit } };

  // The quote as it came. If its text was edited since, the matcher finds it as `changed`.
  const [quote] = quotes;
  if (quote && problem !== KEPT_OUT_OF_GIT) {
    const asItCame: Anchor = {
      selectors: [toQuoteSelector(shortened(quote))],
      in: quote.in === "lines" ? "lines" : undefined,
    };
    const shared = await shareable(draft, { document: path, anchor: asItCame });
    if (shared) return { anchor: shared, problem };
    problem = KEPT_OUT_OF_GIT;
  }
  const lacksVersion = !isCurrent && !commit;
  return {
    // The lines are kept for whoever looks the commit up. An empty quote matches nothing.
    anchor: {
      selectors: [toQuoteSelector({ exact: "" })],
      lines: passage.lines,
      commit: isObjectId(passage.commit) ? passage.commit : undefined,
    },
    problem: lacksVersion
      ? `it quotes no text, and this clone lacks the commit that its line numbers refer to`
      : problem,
  };
}

function linesIn(text: DocumentText, [first, last]: [number, number]): string {
  const { start, end } = text.lineSpan(first, last);
  return text.source.slice(start, end);
}

/** A place, and whether the source says that it is where the quoted text went. */
type Found = Passage & { isSuccessor?: boolean };

/** Where the text has changed since, the anchor keeps the reviewer's words, so long as it still leads to the place. */
async function describeInOwnWords(
  text: DocumentText,
  { start, end, mode, isSuccessor }: Found,
  own: ForeignQuote | undefined,
): Promise<Anchor> {
  const anchor = await describeSpan(text, { start, end }, mode);
  const now = quoteOf(anchor);
  if (!isSuccessor || !own || !now || normalize(own.exact).trim() === normalize(now.exact).trim()) return anchor;
  const asWritten = { selectors: [{ ...now, exact: shortened(own).exact }], in: anchor.in, sketch: anchor.sketch };
  const [location] = await locate(text, [asWritten], async () => []);
  return location?.state === "changed" && location.start.line === anchor.lines?.[0] ? asWritten : anchor;
}

async function find(text: DocumentText, passage: SourcePassage): Promise<Found[]> {
  const { between, quotes = [], successor, fragment, name, lines, columns, offsets } = passage;
  const marked = between && findBetween(text, between);
  if (marked) return [{ ...marked, isSuccessor: true }];
  const named = name === undefined ? undefined : await findByName(text, name);
  if (named) return [named];
  const positioned = lines && findByLines(text, lines, columns);
  let rivals: Passage[] = [];
  for (const quote of quotes) {
    const places = await findByQuote(text, quote);
    // Columns tell two places on one line apart.
    const atColumn = places.filter(({ start }) => columns && start === positioned?.start);
    const chosen = atColumn.length === 1 ? atColumn : places;
    if (chosen.length === 1) return chosen.map((place) => ({ ...place, isSuccessor: quote.exact === successor }));
    if (places.length > 0) rivals = places;
  }
  if (quotes.length > 0) return rivals;
  const found = fragment
    ? await findByFragment(text, fragment)
    : offsets
      ? await findBySureOffsets(text, offsets)
      : positioned;
  return found ? [found] : [];
}

/** Renderers differ in what they make of markup and of the space between blocks, so only text before any is sure. */
async function findBySureOffsets(
  text: DocumentText,
  offsets: NonNullable<SourcePassage["offsets"]>,
): Promise<Passage | undefined> {
  const found = await findByOffsets(text, offsets);
  if (found?.mode !== "rendered") return /\.x?html?$/i.test(text.path) ? undefined : found;
  const lead = text.source.slice(0, found.end);
  return !lead.includes("\n\n") && (await text.rendered()).text.startsWith(lead) ? found : undefined;
}

function findBetween(text: DocumentText, [open, close]: [string, string]): Passage | undefined {
  const at = text.source.indexOf(open);
  const [start, end] = [at + open.length, text.source.indexOf(close, at)];
  if (at < 0 || text.source.slice(start, Math.max(start, end)).trim() === "") return undefined;
  return { start, end, mode: text.defaultMode };
}

function shortened({ exact, prefix, suffix }: ForeignQuote): ForeignQuote {
  return {
    exact: exact.slice(0, LONGEST_QUOTE),
    prefix: prefix?.slice(-LONGEST_QUOTE),
    suffix: exact.length > LONGEST_QUOTE ? "" : suffix?.slice(0, LONGEST_QUOTE),
  };
}
