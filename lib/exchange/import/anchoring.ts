import { findByFragment } from "../../anchor/describe/by-fragment.ts";
import { findByName } from "../../anchor/describe/by-name.ts";
import { findByLines, findByOffsets } from "../../anchor/describe/by-position.ts";
import { type ForeignQuote, findByQuote, type Passage, toQuoteSelector } from "../../anchor/describe/by-quote.ts";
import { describeSpan } from "../../anchor/describe/describe.ts";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { anchorFor } from "../../core/select/selection.ts";
import type { Draft } from "../../core/write/draft.ts";
import { type Anchor, isObjectId } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Commits } from "../common/commits.ts";
import type { SourceComment, SourcePassage } from "./source.ts";

/** `problem` says why an anchor holds only a quote, and so is an orphan unless that turns up. */
interface Anchoring {
  anchor: Anchor;
  problem?: string;
}

/** So many characters are within the limit for a quote, however many bytes each takes. */
const LONGEST_QUOTE = Math.floor(LIMITS.quote / 3);

/** Describes a passage in the version of the document that it was selected in, from where it is followed like any. */
export async function anchorComment(
  draft: Draft,
  commits: Commits,
  path: string,
  { passage, document: name = path }: SourceComment,
): Promise<Anchoring> {
  if (!passage) return { anchor: await anchorFor(draft, path, {}) };
  const quotes = passage.quotes?.filter(({ exact }) => exact.trim() !== "") ?? [];
  const [document, head] = await Promise.all([draft.document(path), draft.head()]);
  const commit = passage.commit && (await commits.at(passage.commit))?.snapshot.commit;
  const isCurrent = passage.commit === undefined ? !passage.side : passage.mayBeUncommitted && commit === head.commit;

  let problem = document && !document.text ? `the document ${document.reason}` : "its text is not in the document";
  const describe = async (text: DocumentText, sought: SourcePassage): Promise<Anchor | undefined> => {
    try {
      const [found, ...rivals] = await find(text, sought);
      if (found && rivals.length === 0)
        return await describeSpan(text, { start: found.start, end: found.end }, found.mode);
      if (found) problem = "its text is in the document more than once";
    } catch (error) {
      if (!(error instanceof MarginError)) throw error;
      problem = error.message;
    }
    return undefined;
  };

  if (commit && !(isCurrent && document)) {
    // `--map` may have given the name that the document has now.
    const text = (await commits.textAt(commit, path)) ?? (await commits.textAt(commit, name));
    const anchor = text && (await describe(text, { ...passage, quotes }));
    if (anchor) return { anchor: { ...anchor, side: passage.side, commit } };
  }
  // Positions in another version say nothing about this one.
  const words = {
    quotes: quotes.map((quote) => ({ ...quote, lines: undefined, offset: undefined })),
    name: passage.name,
  };
  const anchor = document?.text && (await describe(document.text, isCurrent ? { ...passage, quotes } : words));
  if (anchor) return { anchor: { ...anchor, commit: head.commit } };

  const [quote] = quotes;
  if (quote) return { anchor: { selectors: [toQuoteSelector(shortened(quote))] }, problem };
  const lacksVersion = !isCurrent && !commit;
  return {
    // The lines are kept for whoever looks the commit up. An empty quote matches nothing.
    anchor: {
      selectors: [toQuoteSelector({ exact: "" })],
      lines: passage.lines,
      commit: isObjectId(passage.commit) ? passage.commit : undefined,
    },
    problem: lacksVersion ? `it quotes no text, and this clone lacks the commit that its lines are of` : problem,
  };
}

async function find(text: DocumentText, passage: SourcePassage): Promise<Passage[]> {
  const { between, quotes = [], fragment, name, lines, columns, offsets } = passage;
  const marked = between && findBetween(text, between);
  const named = marked ?? (name === undefined ? undefined : await findByName(text, name));
  if (named) return [named];
  const positioned = lines && findByLines(text, lines, columns);
  let rivals: Passage[] = [];
  for (const quote of quotes) {
    const places = await findByQuote(text, quote);
    // Columns tell two places on one line apart.
    const atColumn = places.filter(({ start }) => columns && start === positioned?.start);
    if (places.length === 1 || atColumn.length === 1) return atColumn.length === 1 ? atColumn : places;
    if (places.length > 0) rivals = places;
  }
  if (quotes.length > 0) return rivals;
  const found = fragment
    ? await findByFragment(text, fragment)
    : offsets
      ? await findByOffsets(text, offsets)
      : positioned;
  return found ? [found] : [];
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
