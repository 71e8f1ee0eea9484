import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { WHOLE_BRANCH } from "../../../model/anchor.ts";
import { count } from "../../../model/phrases.ts";
import type { Changes } from "../../../server/changes.ts";
import { app } from "../../state/app.ts";
import { subjectsHere } from "../../state/drafts.ts";
import { sync } from "../../state/repository-actions.ts";
import { isViewed } from "../../state/review.ts";
import { recall, remember } from "../../state/storage.ts";
import { write } from "../../state/thread-actions.ts";
import { announce } from "../../state/toasts.ts";
import { NotSaved, Preview, PreviewButton } from "../composer.tsx";
import { CloseButton, Dialog } from "../dialog.tsx";
import { WritingField } from "../writing-field.tsx";

const VERDICTS = {
  add: { label: "Comment", means: "Give no verdict.", done: "Summary added" },
  approve: { label: "Approve", means: "It holds until the author changes the code.", done: "Approved" },
  "request-changes": {
    label: "Request changes",
    means: "It blocks the merge until you give another verdict.",
    done: "Changes requested",
  },
};

export function Finish({ changes }: { changes: Changes }): VNode {
  // The verdict is on the change as it was when this dialog opened, even if a commit arrives meanwhile.
  const [{ fingerprint, branch, files }] = useState(changes);
  const key = `margin:summary:${app.state.root}\n${branch}`;
  const [body, setBody] = useState(recall(key) ?? "");
  const [operation, setOperation] = useState<keyof typeof VERDICTS>("add");
  const [isPreviewing, setPreviewing] = useState(false);
  const [{ isSaving = false, error }, setProgress] = useState<{ isSaving?: boolean; error?: string }>({});
  const isReady = !isSaving && (operation === "approve" || body.trim() !== "");
  const unviewed = files.filter((file) => !isViewed(file)).length;
  const unsaved = subjectsHere().length;

  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (!isReady) return;
    setProgress({ isSaving: true });
    const about = operation === "add" ? { document: WHOLE_BRANCH } : { fingerprint, base: app.state.route.base };
    try {
      await write(operation, { ...about, body: body.trim() === "" ? undefined : body });
      remember(key, undefined);
      app.set({ overlay: undefined });
      announce({
        message: `${VERDICTS[operation].done}. Others see it after a sync.`,
        next: { label: "Sync now", act: sync },
      });
    } catch (failure) {
      setProgress({ error: (failure as Error).message });
    }
  };
  const onChange = (value: string): void => {
    setBody(value);
    remember(key, value || undefined);
  };
  return (
    <Dialog label="Finish the review">
      <form
        class="finish composer"
        onSubmit={submit}
        onKeyDown={(event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && submit(event)}
      >
        <h2>Finish your review{branch && ` of ${branch}`}</h2>
        <WritingField
          label="Summary"
          placeholder="Sum up, in Markdown"
          value={body}
          readOnly={isSaving}
          onChange={onChange}
        />
        {isPreviewing && <Preview text={body} path="" />}
        <fieldset aria-label="Verdict">
          {Object.entries(VERDICTS).map(([name, { label, means }]) => (
            <label key={name} class={name}>
              <input
                type="radio"
                name="verdict"
                checked={name === operation}
                onChange={() => setOperation(name as typeof operation)}
              />
              <strong>{label}</strong> <span>{means}</span>
            </label>
          ))}
        </fieldset>
        {unviewed + unsaved > 0 && (
          <p class="quiet">
            {unviewed > 0 && `${count(unviewed, "file")} not marked as viewed. `}
            {unsaved > 0 && `${count(unsaved, "draft")} not saved.`}
          </p>
        )}
        {error && <NotSaved reason={error} />}
        <div class="buttons">
          <button type="submit" class="button primary" disabled={!isReady}>
            Submit review
          </button>
          <PreviewButton isOn={isPreviewing} onChange={setPreviewing} />
        </div>
        <CloseButton />
      </form>
    </Dialog>
  );
}
