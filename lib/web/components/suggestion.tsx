import type { VNode } from "preact";
import type { Comment } from "../../core/results/comment.ts";
import { quoteOf } from "../../model/anchor.ts";
import { applySuggestion } from "../state/thread-actions.ts";
import { isSource } from "./passage.tsx";
import { WordDiff } from "./word-diff.tsx";

export function Suggestion({ comment, text }: { comment: Comment; text: string }): VNode {
  return (
    <div class="suggestion">
      <WordDiff before={quoteOf(comment)?.exact ?? ""} after={text} isCode={isSource(comment.documentId)} />
      {comment.status === "open" && comment.location?.state === "exact" && (
        <button type="button" class="button" onClick={() => applySuggestion(comment)}>
          Apply suggestion
        </button>
      )}
    </div>
  );
}
