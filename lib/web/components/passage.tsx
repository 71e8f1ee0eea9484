import type { VNode } from "preact";
import type { Comment } from "../../core/results/comment.ts";
import { quoteOf } from "../../model/anchor.ts";
import { app } from "../state/app.ts";
import { isOrphan } from "../state/filter.ts";
import { WordDiff } from "./word-diff.tsx";

export function linesLabel([first, last]: readonly [number, number]): string {
  return first === last ? `line ${first}` : `lines ${first}–${last}`;
}

/** The head of a card: what the thread is about, and what has become of it. */
export function Passage({ comment }: { comment: Comment }): VNode {
  const { id, status, closedBy, location, removed, kind } = comment;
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
        {quote === undefined && <span class="badge">Whole document</span>}
        {removed && <span class="badge">Removed {linesLabel(removed.lines)}</span>}
        {isChanged && <span class="badge changed">Text changed</span>}
        {isOrphan(comment) && (
          <>
            <span class="badge warning">Orphaned</span>
            <button type="button" class="link-button" onClick={() => app.set({ reattaching: id })}>
              Re-attach
            </button>
          </>
        )}
      </div>
      {isChanged ? (
        <WordDiff before={quote ?? ""} after={location.text} labels={["Then", "Now"]} />
      ) : (
        quote &&
        comment.suggestion === undefined && (
          <blockquote class={location?.state === "orphaned" || removed ? "quote gone" : "quote"}>{quote}</blockquote>
        )
      )}
    </div>
  );
}
