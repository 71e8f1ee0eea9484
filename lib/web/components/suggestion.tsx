import type { VNode } from "preact";
import type { Comment } from "../../core/comment.ts";
import { quoteOf } from "../../model/anchor.ts";
import { spanAt } from "../passage/target.ts";
import { app } from "../state/app.ts";
import { useStore } from "../state/store.ts";
import { applySuggestion } from "../state/thread-actions.ts";
import { WordDiff } from "./word-diff.tsx";

export function Suggestion({ comment, text }: { comment: Comment; text: string }): VNode {
  const canApply = comment.status === "open" && comment.location?.state === "exact";
  const document = useStore(app, ({ open }) => open?.rendering?.text);
  // What applying replaces is the source, with any markup in it.
  const span = canApply && document ? spanAt(document, comment.location) : undefined;
  const before = span ? document?.source.slice(span.start, span.end) : quoteOf(comment)?.exact;
  return (
    <div class="suggestion">
      <WordDiff before={before ?? ""} after={text} labels={["−", "+"]} />
      {canApply && (
        <button type="button" class="button" onClick={() => applySuggestion(comment)}>
          Apply suggestion
        </button>
      )}
    </div>
  );
}
