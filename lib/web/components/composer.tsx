import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { closest } from "../render/dom.ts";
import { changeDraft, drafts, isBlank } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { discard, save } from "../state/writing.ts";

/** The fields of a draft. Every keystroke is stored at once. */
export function Composer({ draftKey: key, action }: { draftKey: string; action: string }): VNode | null {
  const [draft, focus] = useStore(
    drafts,
    (state) => [state.byKey.get(key), state.focus?.key === key && state.focus] as const,
  );
  const [isSaving, setSaving] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    const field = form.current?.querySelector("textarea");
    if (!focus || !field) return;
    field.focus({ preventScroll: true });
    field.setSelectionRange(field.value.length, field.value.length);
    drafts.set({ focus: undefined });
  }, [focus]);
  useLayoutEffect(
    () => () => {
      // The draft is moving to another card. Were the caret lost, the next letters would be taken for shortcuts.
      if (form.current?.contains(document.activeElement) && drafts.state.byKey.has(key)) drafts.set({ focus: { key } });
    },
    [],
  );
  if (!draft) return null;

  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (isSaving || isBlank(draft)) return;
    setSaving(true);
    await save(key);
    setSaving(false);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing) return;
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void submit(event);
    if (event.key !== "Escape") return;
    event.preventDefault();
    closest(event.target, ".card")?.focus({ preventScroll: true });
    if (isBlank(draft) || (draft.subject.type === "edit" && draft.body === draft.subject.original)) discard(draft);
  };
  return (
    <form class="composer" ref={form} onSubmit={submit} onKeyDown={onKeyDown}>
      {draft.suggestion !== undefined && (
        <label>
          Replace with
          <textarea
            class="replacement"
            value={draft.suggestion}
            readOnly={isSaving}
            onInput={(event) => changeDraft(key, { suggestion: event.currentTarget.value })}
          />
        </label>
      )}
      <textarea
        aria-label={draft.subject.type === "reply" ? "Reply" : "Comment"}
        placeholder={draft.suggestion === undefined ? "Write in Markdown" : "Say why, if you like"}
        value={draft.body}
        readOnly={isSaving}
        onInput={(event) => changeDraft(key, { body: event.currentTarget.value })}
      />
      {draft.error && (
        <p class="note error" role="alert">
          <strong>Not saved.</strong> {draft.error} Your text is kept.
        </p>
      )}
      <div class="buttons">
        <button type="submit" class="button primary" disabled={isBlank(draft)}>
          {action}
        </button>
        <button type="button" class="button plain" onClick={() => discard(draft)}>
          Discard
        </button>
      </div>
    </form>
  );
}
