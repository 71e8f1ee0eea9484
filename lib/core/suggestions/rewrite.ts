import type { DocumentText } from "../../anchor/document/document-text.ts";
import { type RenderedText, toRenderedSpan, toSourceSpan } from "../../markdown/rendered-text.ts";
import { type Anchor, type Location, quoteOf } from "../../model/anchor.ts";
import { invalidInput, type MarginError } from "../../model/errors.ts";
import { shortId } from "../../model/rules.ts";
import { decodeVerbatim } from "../../text/decode.ts";
import { normalize } from "../../text/normalize.ts";
import type { Span } from "../../text/offsets.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { deleteLines, type Edit, EditableText, editBetween, linesAround } from "./editable-text.ts";

/** All that it takes to work out what a suggestion would change. It need not be saved. */
export interface Suggestion {
  /** Names it in an error. */
  id: string;
  text: string;
  /** As its author chose it. */
  anchor: Anchor;
  location: Location | null;
}

/** A suggestion, and the source that it replaces. */
interface Proposal extends Edit {
  id: string;
  /** The quote as its author wrote it. */
  typed: string;
  /** Set if it was made on rendered Markdown, where its author saw no markup: the document as it was rendered then. */
  rendering?: DocumentText;
}

export function suggestionOf({ thread, location }: PlacedThread): Suggestion {
  return { id: thread.id, text: thread.root?.suggestion ?? "", anchor: thread.chosenPlacement?.anchor ?? {}, location };
}

/** The bytes of a document with the suggestions of these threads in it. `bytes` are those of `document`. */
export async function rewrite(
  document: DocumentText,
  bytes: Uint8Array,
  threads: readonly PlacedThread[],
): Promise<Buffer> {
  const saved = decodeVerbatim(bytes);
  const file = saved && new EditableText(document.path, saved);
  if (file?.text !== document.source)
    throw invalidInput(`document '${document.path}' changed in the meantime`, "Try again.");
  await writeInto(file, document, threads.map(suggestionOf));
  return file.toBytes();
}

/** The smallest edit of the source that does what `apply` would. Throws what that would. */
export async function editOf(document: DocumentText, suggestion: Suggestion): Promise<Edit> {
  const { path, source } = document;
  const file = new EditableText(path, { text: source, encoding: "utf-8", bom: false, lineEnding: "\n" });
  await writeInto(file, document, [suggestion]);
  return editBetween(source, file.text);
}

async function writeInto(file: EditableText, document: DocumentText, suggestions: Suggestion[]): Promise<void> {
  const proposals = await Promise.all(suggestions.map((suggestion) => toProposal(document, suggestion)));
  proposals.sort((a, b) => a.start - b.start || a.end - b.end);
  refuseOverlaps(proposals);
  // One at a time, so that each is checked together with those before it.
  for (const proposal of proposals.reverse()) {
    const { rendering } = proposal;
    const edits = rendering ? await editRendered(file, rendering, proposal) : [await editSource(file, proposal)];
    if (!edits) {
      throw invalidInput(
        `suggestion ${shortId(proposal.id)} would break the Markdown around its passage`,
        "Make the change by hand, or suggest whole source lines with --line.",
      );
    }
    for (const edit of edits) file.replace(edit);
  }
}

export function passageChanged(id: string): MarginError {
  return invalidInput(
    `the passage of suggestion ${shortId(id)} has changed since it was made`,
    `Make the change by hand, or point it at the right text with \`margin reanchor ${shortId(id)} --quote TEXT\`.`,
  );
}

/** Compares the passage with the quote. The location's state would not do: after an automatic reanchor, edited text is `exact` again. */
async function toProposal(document: DocumentText, { id, text, anchor, location }: Suggestion): Promise<Proposal> {
  const quote = quoteOf(anchor)?.exact;
  const found = document.spanOf(location);
  if (quote === undefined || !found || anchor.side === "old") throw passageChanged(id);
  const proposal = { id, ...found, text: text.replaceAll("\r\n", "\n"), typed: anchor.typed ?? quote };

  // An imported anchor does not say which text it quotes.
  if (document.isMarkdown && (anchor.in ?? document.defaultMode) === "rendered") {
    const rendering = await document.readAs(anchor);
    const rendered = await rendering.rendered();
    const passage = toRenderedSpan(rendered, proposal);
    if (normalize(rendered.text.slice(passage.start, passage.end)) === normalize(quote))
      return { ...proposal, rendering };
  }
  // In source, white space counts: the suggestion would put back an indent that someone has since changed.
  const span = anchor.in === "lines" ? linesAround(document.source, proposal) : proposal;
  if (document.source.slice(span.start, span.end).normalize() !== quote.normalize()) throw passageChanged(id);
  return { ...proposal, ...span, typed: anchor.typed ?? document.source.slice(span.start, span.end) };
}

function refuseOverlaps(sorted: readonly Proposal[]): void {
  for (const [index, later] of sorted.entries()) {
    const earlier = sorted[index - 1];
    if (!earlier || (earlier.end <= later.start && earlier.start < later.start)) continue;
    throw invalidInput(
      `suggestions ${shortId(earlier.id)} and ${shortId(later.id)} overlap`,
      "Apply one of them, and dismiss the other.",
    );
  }
}

async function editSource(file: EditableText, proposal: Proposal): Promise<Edit> {
  const { text } = file;
  const { typed } = proposal;
  const span = file.follow(proposal);
  const lines = linesAround(text, span);
  const rest = text.slice(lines.start, span.start) + text.slice(span.end, lines.end);
  if (proposal.text === "" && rest.trim() === "") return deleteLines(text, lines);
  const passage = text.slice(span.start, span.end);
  // A suggestion that only repeats its quote can mean nothing but the way it is typed.
  if (typed === passage || typed === proposal.text) return { ...span, text: proposal.text };
  const { spelledAs, withTypedSpace } = await import("./typed-quote.ts");
  return { ...withTypedSpace(text, span, typed, /\s/), text: spelledAs(passage, typed.trim(), proposal.text) };
}

const labelsOf = new WeakMap<DocumentText, string[]>();

/** Only the blocks around a suggestion are parsed again, so many suggestions cost little more than one. */
async function editRendered(
  file: EditableText,
  document: DocumentText,
  proposal: Proposal,
): Promise<Edit[] | undefined> {
  const [{ definedLabels }, { editMarkdown }] = await Promise.all([
    import("../../markdown/render.ts"),
    import("./edit-markdown.ts"),
  ]);
  const { source, dialect } = document;
  const labels = labelsOf.get(document) ?? definedLabels(source, dialect);
  labelsOf.set(document, labels);
  const { start, end } = file.follow(blocksAround(source, await document.rendered(), proposal));
  const span = file.follow(proposal);
  const request = { ...proposal, start: span.start - start, end: span.end - start };
  const edits = editMarkdown(file.text.slice(start, end), request, { dialect, labels, continued: start > 0 });
  return edits?.map((edit) => ({ start: edit.start + start, end: edit.end + start, text: edit.text }));
}

/** Source that reads by itself as it does in its document: the top-level blocks of a span, and their neighbours. */
function blocksAround(source: string, rendered: RenderedText, span: Span): Span {
  const starts = rendered.blocks
    .filter(({ type }) => type === "paragraph" || type === "heading")
    .map((block) => linesAround(source, toSourceSpan(rendered, block)).start)
    .filter((start) => /^\n\n[\p{L}\p{N}#*-]/u.test(source.slice(start - 2, start + 2)));
  const after = starts.filter((start) => start >= span.end);
  return { start: starts.filter((start) => start <= span.start).at(-2) ?? 0, end: after[1] ?? source.length };
}
