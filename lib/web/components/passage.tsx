import type { VNode } from "preact";
import { DocumentText } from "../../anchor/document/document-text.ts";
import type { Comment } from "../../core/results/comment.ts";
import { quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { linesLabel } from "../passage/target.ts";
import { app, useMayWrite } from "../state/app.ts";
import { isOrphan } from "../state/filter.ts";
import { InlineDiff } from "./word-diff.tsx";

/** Whether a passage of a document is quoted as code, and not as prose. */
export function isSource(path: string, isWholeLines = false): boolean {
  return isWholeLines || !new DocumentText(path, "", "").isMarkdown;
}

/** The head of a card: what the thread is about, and what has become of it. */
export function Passage({ comment }: { comment: Comment }): VNode {
  const { id, status, closedBy, location, removed, kind, documentId } = comment;
  const isCode = isSource(documentId, removed !== undefined);
  const mayWrite = useMayWrite();
  const quote = quoteOf(comment)?.exact;
  const isChanged = location?.state === "changed" && !removed;
  return (
    <div class="passage">
      <div class="badges">
        {status !== "open" && (
          <span class={`badge ${status}`}>
            {status === "resolved" ? "Resolved" : "Dismissed"}
            {closedBy && ` by ${closedBy.name}`}
          </span>
        )}
        {kind === "request" && <span class="badge request">Request</span>}
        {quote === undefined && <span class="badge">Whole {documentId === WHOLE_BRANCH ? "branch" : "document"}</span>}
        {removed && <span class="badge">Removed {linesLabel(removed.lines)}</span>}
        {isChanged && <span class="badge changed">Text changed</span>}
        {isOrphan(comment) && <span class="badge warning">Orphaned</span>}
        {isOrphan(comment) && mayWrite && (
          <button type="button" class="link-button" onClick={() => app.set({ reattaching: id })}>
            Re-attach
          </button>
        )}
      </div>
      {isChanged ? (
        <InlineDiff before={quote ?? ""} after={location.text} isCode={isCode} />
      ) : (
        quote &&
        comment.suggestion === undefined && (
          <blockquote
            class={`quote${location?.state === "orphaned" || removed ? " gone" : ""}${isCode ? " source" : ""}`}
            dir="auto"
          >
            {quote.trim()}
          </blockquote>
        )
      )}
    </div>
  );
}
