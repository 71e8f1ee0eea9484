import { join, relative } from "node:path";
import { LFS_FILTER } from "../../git/filters.ts";
import { repositoriesAbove } from "../../git/unignored.ts";
import { type Anchor, type Placement, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import type { Draft } from "../write/draft.ts";

const WORD = /[\p{L}\p{M}\p{N}]+/gu;

/**
 * A placement as it may go into this repository's logs, which are committed in plain text. Refuses a file of another
 * repository, and a passage that a filter keeps out of git. Context stops short of such text.
 */
export async function shareable(draft: Draft, placement: Placement, force = false): Promise<Placement> {
  if (force) return placement;
  const { document, anchor } = placement;
  const { root, cwd } = draft.workspace;
  const inner = repositoriesAbove(root, document).at(-1);
  if (inner !== undefined)
    throw invalidInput(
      `'${document}' belongs to the repository in '${inner}'`,
      `Comment there, with \`margin -C ${relative(cwd, join(root, inner))}\` and the path '${document.slice(inner.length + 1)}'. To keep the comment in this repository instead, add --force.`,
    );
  const quote = quoteOf(anchor);
  if (!quote || anchor.side === "old" || !(await hasFilters(draft))) return placement;
  const { readFiltered } = await import("../read/filtered.ts");
  const filtered = (await readFiltered(draft, [document])).get(document);
  if (!filtered) return placement;
  const stored = new Set(filtered.stored.match(WORD));
  const onDisk = new Set((await draft.document(document))?.text?.source.match(WORD));
  const unstored = (text: string): RegExpExecArray[] => [...text.matchAll(WORD)].filter(([word]) => !stored.has(word));
  // A selection can begin or end within a word.
  if (unstored(quote.exact).some(([word]) => onDisk.has(word) || !filtered.stored.includes(word)))
    throw invalidInput(
      `the filter '${filtered.filter}' keeps this text of '${document}' out of git, and a comment would commit it as plain text`,
      "Comment on the whole document: leave out --quote and --line. If the text is no secret, add --force.",
    );
  const [before, after] = [unstored(quote.prefix).at(-1), unstored(quote.suffix)[0]];
  const prefix = quote.prefix.slice(before ? before.index + before[0].length : 0);
  return { ...placement, anchor: withQuote(anchor, { ...quote, prefix, suffix: quote.suffix.slice(0, after?.index) }) };
}

/** Spares starting git in the many repositories that use no filter. */
async function hasFilters(draft: Draft): Promise<boolean> {
  const keys = [...(await draft.writerSettings()).keys()];
  return keys.some((key) => key.startsWith("filter.") && !key.startsWith(`filter.${LFS_FILTER}.`));
}

/** A section's title is text of the document too. */
function withQuote({ selectors, rivals, ...rest }: Anchor, quote: TextQuoteSelector): Anchor {
  return {
    ...rest,
    selectors: selectors?.map((selector) => (selector.type === quote.type ? quote : selector)),
    rivals: rivals && { ...rivals, section: undefined },
  };
}
