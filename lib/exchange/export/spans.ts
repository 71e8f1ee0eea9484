import type { DocumentText, Span } from "../../anchor/document/document-text.ts";
import type { Comment } from "../../core/results/comment.ts";

/** Where a comment is in the source; undefined for an orphan, and for one on the whole document. */
export function spanOf(text: DocumentText, { location }: Comment): Span | undefined {
  const [start, end] = location?.start ? [text.offsetAt(location.start), text.offsetAt(location.end)] : [];
  return start === undefined || end === undefined ? undefined : { start, end };
}

export function spanOfNode({
  position,
}: {
  position?: { start: { offset?: number }; end: { offset?: number } };
}): Span | undefined {
  const [start, end] = [position?.start.offset, position?.end.offset];
  return start === undefined || end === undefined ? undefined : { start, end };
}
