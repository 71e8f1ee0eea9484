import type { VNode } from "preact";
import type { Target } from "../passage/target.ts";
import { app } from "../state/app.ts";
import { changeDraft, drafts, type Subject } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { Byline } from "./byline.tsx";
import { Composer } from "./composer.tsx";
import { IconButton } from "./icon.tsx";
import { linesLabel } from "./passage.tsx";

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
      {target && <About target={target} />}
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
        {!isLost && (
          <IconButton icon="attach" label="Move to other text" onClick={() => app.set({ reattaching: key })} />
        )}
        {(quote !== undefined || isSuggesting) && (
          <IconButton
            icon={isSuggesting ? "close" : "suggest"}
            label={isSuggesting ? "Remove the suggestion" : "Suggest a change"}
            onClick={() => changeDraft(key, { suggestion: isSuggesting ? undefined : quote })}
          />
        )}
      </div>
      <Composer draftKey={key} action={isSuggesting ? "Suggest" : "Comment"} />
    </>
  );
}

function About({ target }: { target: Target }): VNode {
  const label = labelOf(target);
  return (
    <div class="passage">
      <div class="badges">{label && <span class="badge">{label}</span>}</div>
      {"quote" in target && <blockquote class="quote">{target.quote}</blockquote>}
    </div>
  );
}

function labelOf(target: Target): string | undefined {
  if (target.type === "document") return "Whole document";
  if (target.type === "removed") return `Removed ${linesLabel(target.lines)}`;
  const { start, end } = target.location;
  return target.type === "lines" && start ? `On ${linesLabel([start.line, end.line])}` : undefined;
}
