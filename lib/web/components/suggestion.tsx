import type { VNode } from "preact";
import type { Comment } from "../../core/results/comment.ts";
import type { Preview } from "../../core/suggestions/preview.ts";
import { quoteOf } from "../../model/anchor.ts";
import { inputFor, type Target } from "../passage/target.ts";
import { call, inSentences } from "../state/api.ts";
import { app, useMayWrite } from "../state/app.ts";
import { useStore } from "../state/store.ts";
import { applySuggestion } from "../state/thread-actions.ts";
import { onBranch } from "../state/writing.ts";
import { isSource } from "./passage.tsx";
import { useAnswer } from "./use-answer.ts";
import { WordDiff } from "./word-diff.tsx";

const TYPING_PAUSE_MS = 200;

/** On the active card, shows what Apply will do to the source. The button appears only with that preview. */
export function Suggestion({ comment, isActive }: { comment: Comment; isActive: boolean }): VNode {
  const { id, documentId: path, status, suggestion = "" } = comment;
  const [version, isCheckedOut] = useStore(
    app,
    ({ open, changes, route }) =>
      [open?.rendering?.text.blob ?? changes?.files.find((file) => file.path === path)?.version, !route.ref] as const,
  );
  const isWanted = useMayWrite() && isActive && status === "open";
  const preview = usePreview(isWanted && (() => call("page/preview", { id })), [isWanted, comment, version]);
  const canApply = preview !== undefined && preview.refusal === undefined;
  return (
    <div class="suggestion">
      {!canApply && <WordDiff before={quoteOf(comment)?.exact ?? ""} after={suggestion} isCode={isSource(path)} />}
      {preview && <SourceChange preview={preview} />}
      {canApply && isCheckedOut && (
        <button type="button" class="button" onClick={() => applySuggestion(comment)}>
          Apply suggestion
        </button>
      )}
    </div>
  );
}

/** What a suggestion that is being written would do, so that its writer is the first to see a surprise. */
export function DraftChange({ path, target, text }: { path: string; target: Target; text: string }): VNode | null {
  const read = async (): Promise<Preview> => {
    const { input, blob } = inputFor(await onBranch(path, target));
    return call("page/preview", { document: path, ...input, suggest: text }, { blob });
  };
  const isEdited = "quote" in target && text !== target.quote;
  const preview = usePreview(isEdited && read, [target, text], TYPING_PAUSE_MS);
  return preview ? <SourceChange preview={preview} /> : null;
}

function usePreview(read: false | (() => Promise<Preview>), inputs: unknown[], pause = 0): Preview | undefined {
  return useAnswer(read && (() => read().catch((error: Error) => ({ refusal: error.message }))), inputs, pause);
}

function SourceChange({ preview }: { preview: Preview }): VNode {
  if (preview.refusal !== undefined)
    return (
      <p class="note">
        <strong>This cannot be applied.</strong> {inSentences({ message: preview.refusal })}
      </p>
    );
  const { line, before, after } = preview;
  if (before === after) return <p class="quiet aside">The document already says this.</p>;
  return (
    <div class="source-change">
      <p class="quiet aside">In the source, at line {line}</p>
      <WordDiff before={before.replace(/(?<=.)\n$/s, "")} after={after.replace(/(?<=.)\n$/s, "")} isCode />
    </div>
  );
}
