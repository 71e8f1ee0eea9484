import type { DocumentText } from "../../anchor/document/document-text.ts";
import { toRenderedSpan } from "../../markdown/rendered-text.ts";
import { quoteOf } from "../../model/anchor.ts";
import { invalidInput, type MarginError } from "../../model/errors.ts";
import { shortId } from "../../model/rules.ts";
import { decodeVerbatim } from "../../text/decode.ts";
import { normalize } from "../../text/normalize.ts";
import type { Span } from "../../text/offsets.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { deleteLines, type Edit, EditableText, linesAround } from "./editable-text.ts";

/** A suggestion, and the source that it replaces. */
interface Proposal extends Edit {
  id: string;
  /** Whether it was made on Markdown as rendered, by someone who did not see the markup. */
  isRendered: boolean;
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
  const proposals = await Promise.all(threads.map((placed) => toProposal(document, placed)));
  proposals.sort((a, b) => a.start - b.start || a.end - b.end);
  refuseOverlaps(proposals);

  const editRendered = proposals.some(({ isRendered }) => isRendered) ? await markdownEditor(file) : undefined;
  // One at a time, so that each is checked together with those before it.
  for (const proposal of proposals.reverse()) {
    const edits = proposal.isRendered ? editRendered?.(proposal) : [editSource(file, proposal)];
    if (!edits) {
      throw invalidInput(
        `suggestion ${shortId(proposal.id)} would break the Markdown around its passage`,
        "Make the change by hand, or suggest whole source lines with --line.",
      );
    }
    for (const edit of edits) file.replace(edit);
  }
  return file.toBytes();
}

export function passageChanged(id: string): MarginError {
  return invalidInput(
    `the passage of suggestion ${shortId(id)} has changed since it was made`,
    `Make the change by hand, or point it at the right text with \`margin reanchor ${shortId(id)} --quote TEXT\`.`,
  );
}

/** The state of the location is not enough: after an automatic reanchor, edited text is `exact` again. */
async function toProposal(document: DocumentText, { thread, location }: PlacedThread): Promise<Proposal> {
  const anchor = thread.chosenPlacement?.anchor ?? {};
  const quote = quoteOf(anchor)?.exact;
  const [start, end] = location?.start ? [document.offsetAt(location.start), document.offsetAt(location.end)] : [];
  if (quote === undefined || start === undefined || end === undefined || anchor.side === "old")
    throw passageChanged(thread.id);
  const proposal = { id: thread.id, start, end, text: thread.root?.suggestion?.replaceAll("\r\n", "\n") ?? "" };

  // An imported anchor does not say which text it quotes.
  if (document.isMarkdown && (anchor.in ?? document.defaultMode) === "rendered") {
    const rendered = await document.rendered();
    const passage = toRenderedSpan(rendered, proposal);
    if (normalize(rendered.text.slice(passage.start, passage.end)) === normalize(quote))
      return { ...proposal, isRendered: true };
  }
  // In source, white space counts: the suggestion would put back an indent that someone has since changed.
  const span = anchor.in === "lines" ? linesAround(document.source, proposal) : proposal;
  if (document.source.slice(span.start, span.end).normalize() !== quote.normalize()) throw passageChanged(thread.id);
  return { ...proposal, ...span, isRendered: false };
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

function editSource(file: EditableText, proposal: Proposal): Edit {
  const { text } = file;
  const span = file.follow(proposal);
  const lines = linesAround(text, span);
  const rest = text.slice(lines.start, span.start) + text.slice(span.end, lines.end);
  return proposal.text === "" && rest.trim() === "" ? deleteLines(text, lines) : { ...span, text: proposal.text };
}

/** Only the top-level blocks that a suggestion touches are parsed again, so many suggestions cost little more than one. */
async function markdownEditor(file: EditableText): Promise<(proposal: Proposal) => Edit[] | undefined> {
  const [{ outline }, { editMarkdown }] = await Promise.all([
    import("./markdown-layout.ts"),
    import("./edit-markdown.ts"),
  ]);
  const original = file.text;
  const { blocks, definitions } = outline(original);
  const lineStartOf = (block: Span | undefined): number =>
    block ? linesAround(original, block).start : original.length;
  return (proposal) => {
    const { start, end } = file.follow({
      start: lineStartOf(blocks.find((block) => block.end > proposal.start)),
      end: lineStartOf(blocks.find((block) => block.start >= proposal.end)),
    });
    const span = file.follow(proposal);
    const inPart = { start: span.start - start, end: span.end - start };
    return editMarkdown(file.text.slice(start, end), inPart, proposal.text, definitions)?.map((edit) => ({
      start: edit.start + start,
      end: edit.end + start,
      text: edit.text,
    }));
  };
}
