import type { VNode } from "preact";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { linesLabel, type Target } from "../passage/target.ts";
import { app } from "../state/app.ts";
import { changeDraft, drafts, type Subject } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { Byline } from "./byline.tsx";
import { Composer } from "./composer.tsx";
import { IconButton } from "./icon.tsx";
import { isSource } from "./passage.tsx";

/** A new comment, or a reply or edit whose comment has gone while it was being written. */
export function DraftCard({ subject }: { subject: Subject }): VNode {
  const { key } = subject;
  const author = useStore(app, ({ overview }) => overview?.author);
  const isSuggesting = useStore(drafts, ({ byKey }) => byKey.get(key)?.suggestion !== undefined);
  const target = subject.type === "new" ? subject.target : undefined;
  const quote = target && "location" in target && target.location.start ? target.quote : undefined;
  const isLost = !target || ("location" in target && quote === undefined);
  return (
    <>
      {target && <About target={target} path={subject.document} />}
      {isLost && (
        <p class="note" role="status">
          {target ? "The text that you selected has changed." : "The comment that this was for is gone."}{" "}
          <button type="button" class="link-button" onClick={() => app.set({ reattaching: key })}>
            Choose a place for it
          </button>
        </p>
      )}
      <div class="head">
        {author && <Byline author={author} />}
        {!isLost && subject.document !== WHOLE_BRANCH && (
          <IconButton icon="attach" label="Move to other text" onClick={() => app.set({ reattaching: key })} />
        )}
        {(quote !== undefined || isSuggesting) && (
          <IconButton
            icon={isSuggesting ? "close" : "suggest"}
            label={isSuggesting ? "Remove the suggestion" : "Suggest a change"}
            onClick={() => {
              changeDraft(key, { suggestion: isSuggesting ? undefined : quote });
              drafts.set({ focus: { key } });
            }}
          />
        )}
      </div>
      <Composer draftKey={key} action={isSuggesting ? "Suggest" : "Comment"} />
    </>
  );
}

function About({ target, path }: { target: Target; path: string }): VNode {
  const label = path === WHOLE_BRANCH ? "Whole branch" : labelOf(target);
  return (
    <div class="passage">
      <div class="badges">{label && <span class="badge">{label}</span>}</div>
      {"quote" in target && (
        <blockquote class={isSource(path, target.type !== "text") ? "quote source" : "quote"} dir="auto">
          {target.quote.trim()}
        </blockquote>
      )}
      {target.removed && (
        <>
          <blockquote class="quote gone source">{target.removed.quote.trim()}</blockquote>
          <p class="quiet aside">Your comment will quote the removed {linesLabel(target.removed.lines)}.</p>
        </>
      )}
    </div>
  );
}

function labelOf(target: Target): string | undefined {
  if (target.type === "document") return "Whole document";
  if (target.type === "removed") return `Removed ${linesLabel(target.lines)}`;
  const { start, end } = target.location;
  return target.type === "lines" && start ? `On ${linesLabel([start.line, end.line])}` : undefined;
}
