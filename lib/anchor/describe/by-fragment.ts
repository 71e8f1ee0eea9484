import { invalidInput, toMarginError } from "../../model/errors.ts";
import { isCount, isString } from "../../model/shapes.ts";
import { parse, type Selector } from "../../selectors/index.ts";
import { percentDecoded } from "../../text/decode.ts";
import { occurrences } from "../../text/normalize.ts";
import type { Span } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";
import { findByName, headingsOf } from "./by-name.ts";
import { findByLines, findByOffsets } from "./by-position.ts";
import { type ForeignQuote, findByQuote, findEdited, type Passage } from "./by-quote.ts";
import { findByTextDirective } from "./by-text-directive.ts";

type Found = Passage & { section?: Span };

const LINES = /^L(\d{1,9})(?:C(\d{1,9}))?(?:-L?(\d{1,9})(?:C(\d{1,9}))?)?$/;
const MOST_HEADINGS_LISTED = 12;

/** The one passage that the part of a link after `#` names, or an error that says why there is none. */
export async function findByFragment(text: DocumentText, fragment: string): Promise<Found> {
  if (/^(?:selector|state)\(/.test(fragment)) return findBySelector(text, parseSelector(fragment));
  const [name = "", directives] = fragment.split(":~:");
  const directive = directives?.split("&").find((part) => part.startsWith("text="));
  if (directive === undefined) return findByPlainFragment(text, name);
  const terms = directive.slice("text=".length);
  const everywhere = await findByTextDirective(text, terms);
  const section = everywhere.length > 1 && name ? (await findByName(text, percentDecoded(name)))?.section : undefined;
  const inSection = section ? await findByTextDirective(text, terms, section) : [];
  return onlyOne(text, inSection.length > 0 ? inSection : everywhere, "text=prefix-,words,-suffix");
}

/** As `findByFragment`, for a W3C selector with whatever refines it. */
async function findBySelector(text: DocumentText, selector: Selector, within?: Span): Promise<Found> {
  const found = await findUnrefined(text, selector, within);
  return selector.refinedBy ? findBySelector(text, selector.refinedBy, found.section ?? found) : found;
}

async function findUnrefined(text: DocumentText, selector: Selector, within?: Span): Promise<Found> {
  const { type, exact, prefix = "", suffix = "", start, end, value, startSelector, endSelector } = selector;
  if (type === "TextQuoteSelector" && isString(exact) && isString(prefix) && isString(suffix)) {
    const quote = { exact, prefix, suffix };
    const lines = within ? undefined : findWholeLines(text, quote);
    if (lines) return lines;
    const places = await findByQuote(text, quote, within);
    return onlyOne(text, places.length > 0 ? places : await findEdited(text, quote, within), "prefix= and suffix=");
  }
  if (type === "TextPositionSelector" && isCount(start) && isCount(end)) {
    const found = await findByOffsets(text, { start, end, unit: "code-point" }, within);
    if (found) return found;
    throw invalidInput(`characters ${start} to ${end} are not a passage of document '${text.path}'`);
  }
  // A selector in a fragment in a selector could nest without end.
  if (type === "FragmentSelector" && isString(value) && !value.startsWith("selector("))
    return findByFragment(text, value);
  if (type === "RangeSelector" && startSelector && endSelector) {
    const from = await findBySelector(text, startSelector, within);
    // A range ends where its end selector starts.
    const to = await findBySelector(text, endSelector, { start: from.start, end: within?.end ?? text.source.length });
    if (to.start <= from.start) throw invalidInput("the link's range ends before it starts");
    return { start: from.start, end: to.start, mode: from.mode === "rendered" ? "rendered" : "source" };
  }
  throw invalidInput(
    `cannot follow this ${type}`,
    "A link can have a TextQuoteSelector (exact), TextPositionSelector (start, end), FragmentSelector (value) or " +
      "RangeSelector (startSelector, endSelector).",
  );
}

async function findByPlainFragment(text: DocumentText, fragment: string): Promise<Found> {
  const [, first, column, last = first, endColumn] = LINES.exec(fragment) ?? [];
  if (first !== undefined) {
    const columns = column && endColumn ? ([Number(column), Number(endColumn)] as const) : undefined;
    const found = findByLines(text, [Number(first), Number(last)], columns);
    if (found) return found;
    throw invalidInput(`#${fragment} is not in document '${text.path}'`, `It has lines 1 to ${text.lineCount}.`);
  }
  const found = await findByName(text, percentDecoded(fragment));
  if (found) return found;
  const slugs = [...(await headingsOf(text)).keys()].slice(0, MOST_HEADINGS_LISTED);
  throw invalidInput(
    `no heading or anchor '#${fragment}' in document '${text.path}'`,
    slugs.length > 0 ? `Its headings begin: #${slugs.join(", #")}` : "Link to lines, as in #L3-L5.",
  );
}

/** A quote that is the source to the letter, and whose context shows that it runs from line break to line break. */
function findWholeLines(text: DocumentText, { exact, prefix = "", suffix = "" }: ForeignQuote): Passage | undefined {
  const [at, rival] = prefix + suffix === "" ? [] : occurrences(text.source, prefix + exact + suffix, 2);
  if (at === undefined || rival !== undefined) return undefined;
  const span = { start: at + prefix.length, end: at + prefix.length + exact.length };
  const lines = text.lineSpan(text.positionAt(span.start).line, text.positionAt(span.end).line);
  return lines.start === span.start && lines.end === span.end ? { ...span, mode: "lines" } : undefined;
}

function parseSelector(fragment: string): Selector {
  let selector: Selector | undefined;
  try {
    ({ selector } = parse(fragment));
  } catch (error) {
    throw invalidInput(`malformed link: ${toMarginError(error).message}`, "`margin show ID --link` prints an example.");
  }
  if (selector) return selector;
  throw invalidInput("a state(…) names a version of a document, not a passage", "Link with selector(…).");
}

function onlyOne(text: DocumentText, places: Passage[], remedy: string): Passage {
  const [first, rival] = places;
  if (first && !rival) return first;
  if (!first)
    throw invalidInput(
      `quote not found in document '${text.path}'`,
      "The text may have changed since the link was made.",
    );
  throw invalidInput(
    `quote matches ${places.length} times in document '${text.path}'`,
    `Say which by the words around it, with ${remedy}.`,
  );
}
