import type { Comment } from "../../core/results/comment.ts";
import { quoteOf } from "../../model/anchor.ts";

type Cell = string | number | undefined;

/** A comment or reply as a row of a table. Released columns keep their names and order; new ones go last. */
export const COLUMNS: Record<string, (comment: Comment) => Cell> = {
  id: ({ id }) => id,
  thread_id: ({ id, parentId }) => parentId ?? id,
  parent_id: ({ parentId }) => parentId,
  in_reply_to: ({ inReplyTo }) => inReplyTo,
  document: ({ documentId }) => documentId,
  state: ({ location }) => location?.state,
  start_line: ({ location }) => location?.start?.line,
  end_line: ({ location }) => location?.end?.line,
  quote: (comment) => quoteOf(comment)?.exact,
  status: ({ status }) => status,
  kind: ({ kind }) => kind,
  author_id: ({ author }) => author.id,
  author_name: ({ author }) => author.name,
  body: ({ body }) => body,
  suggestion: ({ suggestion }) => suggestion,
  tags: ({ tags }) => tags.join(" "),
  created_at: ({ createdAt }) => createdAt,
  updated_at: ({ updatedAt }) => updatedAt,
  branch: ({ branch }) => branch,
  run: ({ run }) => run,
  edited_by: ({ editedBy }) => editedBy?.name,
};

export function toRow(comment: Comment): Cell[] {
  return Object.values(COLUMNS).map((cellOf) => cellOf(comment));
}
