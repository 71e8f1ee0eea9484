import type { Anchor } from "../../model/anchor.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { exceeds, formatSize, LIMITS } from "../../model/limits.ts";
import type { Span } from "../../text/offsets.ts";
import type { Mode } from "../compare/passage.ts";
import { describeRivals } from "../compare/rivals.ts";
import type { DocumentText } from "../document/document-text.ts";
import { describeOutline } from "../document/outline.ts";
import { sketchOf } from "../document/sketch.ts";
import { renderedView, sourceView, type TextView } from "../document/text-view.ts";
import { unitsOf } from "../document/units.ts";
import { splitsSurrogatePair, withContext } from "./context.ts";
import { findQuote } from "./find-quote.ts";

/** The anchor for a quote, for whole lines, or for a quote within those lines. */
export async function describeSelection(
  document: DocumentText,
  { quote, lines }: { quote?: string; lines?: [number, number] },
): Promise<Anchor> {
  if (lines) checkLines(document, lines);
  if (quote === undefined) {
    if (!lines) throw invalidInput("nothing is selected", "Give --quote, --line or both.");
    return describeSpan(document, document.lineSpan(...lines), "lines");
  }
  checkSize(quote, "the quote");
  if (quote.trim() === "")
    throw invalidInput("the quote is empty", "Leave --quote out to comment on the whole document.");
  const mode = document.defaultMode;
  return inEitherDialect(document, async (reading) => {
    const view = await viewFor(reading, mode);
    return anchorFor(reading, view, await findQuote(reading, view, quote, lines), mode);
  });
}

/** A selection that means something only in plain GFM, such as `[!NOTE]`, is taken in that. */
async function inEitherDialect(
  document: DocumentText,
  select: (reading: DocumentText) => Promise<Anchor>,
): Promise<Anchor> {
  try {
    const anchor = await select(document);
    return (await document.needsDialect()) ? { ...anchor, dialect: "extended" } : anchor;
  } catch (error) {
    if (!(error instanceof MarginError && (await document.needsDialect()))) throw error;
    return select(await document.inGfm()).catch(() => Promise.reject(error));
  }
}

/** The anchor for a span of the source. `lines` widens it to whole lines; `rendered` narrows it to visible text. */
export async function describeSpan(document: DocumentText, sourceSpan: Span, mode: Mode): Promise<Anchor> {
  const { start, end } = sourceSpan;
  if (
    !(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= document.source.length)
  ) {
    throw invalidInput(`the selection is outside document '${document.path}'`, "Read the document again, then select.");
  }
  if (mode === "lines") {
    const lines = document.lineSpan(document.positionAt(start).line, document.positionAt(end).line);
    return anchorFor(document, sourceView(document), lines, mode);
  }
  const select = async (reading: DocumentText): Promise<Anchor> => {
    const view = await viewFor(reading, mode);
    const span = tidy(view.text, view.fromSource(sourceSpan));
    if (span.start >= span.end) throw invalidInput("the selection holds no text", "Select some words, or use --line.");
    return anchorFor(reading, view, span, mode);
  };
  return mode === "rendered" ? inEitherDialect(document, select) : select(document);
}

async function viewFor(document: DocumentText, mode: Mode): Promise<TextView> {
  return mode === "rendered" ? renderedView(document) : sourceView(document);
}

function anchorFor(document: DocumentText, view: TextView, span: Span, mode: Mode): Anchor {
  checkSize(view.text.slice(span.start, span.end), "the selected text");
  const passage = withContext(view, span, mode);
  const rivals = describeRivals(document, view, passage, view.index.words.firstEndingAfter(span.start));
  const sourceSpan = view.toSource(span);
  const start = document.positionAt(sourceSpan.start);
  const end = document.positionAt(sourceSpan.end);
  return {
    selectors: [
      passage.selector,
      { type: "TextPositionSelector", start: view.codePointsBefore(span.start), end: view.codePointsBefore(span.end) },
    ],
    in: mode,
    lines: [start.line, end.line],
    columns: [start.column, end.column],
    blob: document.blob,
    sketch: sketchOf(document),
    outline: describeOutline(unitsOf(view), span),
    ...(Object.keys(rivals).length > 0 && { rivals }),
  };
}

/** Whole characters with their accents, and no white space at either end. */
function tidy(text: string, span: Span): Span {
  const selected = text.slice(span.start, span.end);
  let start = span.end - selected.trimStart().length;
  let end = span.start + selected.trimEnd().length;
  if (start >= end) return { start, end: start };
  const splitsCharacter = (at: number): boolean =>
    splitsSurrogatePair(text, at) || (/\S/.test(text.charAt(at - 1)) && /^\p{M}/u.test(text.slice(at, at + 2)));
  while (splitsCharacter(start)) start--;
  while (splitsCharacter(end)) end++;
  return { start, end };
}

function checkLines({ lineCount, path }: DocumentText, [first, last]: [number, number]): void {
  if (!Number.isInteger(first) || !Number.isInteger(last) || first < 1 || last < first) {
    throw invalidInput(`${first}-${last} is not a range of lines`, "Lines count from 1, the lower first: --line 3-5");
  }
  if (last <= lineCount) return;
  throw invalidInput(
    `line ${last} is past the end of document '${path}'`,
    lineCount === 0 ? "It is empty. Leave --line out to comment on it as a whole." : `Its last line is ${lineCount}.`,
  );
}

function checkSize(text: string, name: string): void {
  if (!exceeds(text, LIMITS.quote)) return;
  throw invalidInput(
    `${name} is larger than the limit of ${formatSize(LIMITS.quote)}`,
    "Select a shorter passage, or comment on the whole document.",
  );
}
