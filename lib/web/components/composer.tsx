import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { closest } from "../render/dom.ts";
import { changeDraft, drafts, isBlank, isUntouched } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { discard, save } from "../state/writing.ts";
import { Body } from "./body.tsx";
import { Icon } from "./icon.tsx";
import { DraftChange } from "./suggestion.tsx";
import { WritingField } from "./writing-field.tsx";

interface Props {
  draftKey: string;
  action: string;
  /** It is a reply in an open thread. */
  canResolve?: boolean;
}

/** The fields of a draft. Every keystroke is stored at once. */
export function Composer({ draftKey: key, action, canResolve }: Props): VNode | null {
  const [draft, focus] = useStore(
    drafts,
    (state) => [state.byKey.get(key), state.focus?.key === key && state.focus] as const,
  );
  const [isSaving, setSaving] = useState(false);
  const [isPreviewing, setPreviewing] = useState(false);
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
  const isReply = draft.subject.type === "reply";

  const submit = async (event: Event, andResolve = false): Promise<void> => {
    event.preventDefault();
    if (isSaving || isBlank(draft)) return;
    setSaving(true);
    await save(key, { andResolve });
    setSaving(false);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing) return;
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void submit(event, canResolve && event.shiftKey);
    if (event.key !== "Escape") return;
    event.preventDefault();
    closest(event.target, ".card")?.focus({ preventScroll: true });
    if (isUntouched(draft)) discard(draft);
  };
  return (
    <form class="composer" ref={form} onSubmit={submit} onKeyDown={onKeyDown}>
      {draft.suggestion !== undefined && (
        <label>
          Replace with
          <textarea
            class="replacement"
            dir="auto"
            value={draft.suggestion}
            readOnly={isSaving}
            onInput={(event) => changeDraft(key, { suggestion: event.currentTarget.value })}
          />
        </label>
      )}
      <WritingField
        label={isReply ? "Reply" : "Comment"}
        placeholder={draft.suggestion === undefined ? "Write in Markdown" : "Say why, if you like"}
        value={draft.body}
        readOnly={isSaving}
        onChange={(body) => changeDraft(key, { body })}
      />
      {draft.suggestion !== undefined && draft.subject.type === "new" && (
        <DraftChange path={draft.subject.document} target={draft.subject.target} text={draft.suggestion} />
      )}
      {isPreviewing && <Preview text={draft.body} path={draft.subject.document} />}
      {draft.error && <NotSaved reason={draft.error} />}
      <div class="buttons">
        <button type="submit" class="button primary" disabled={isBlank(draft)}>
          {action}
        </button>
        {canResolve && (
          <button type="button" class="button" disabled={isBlank(draft)} onClick={(event) => submit(event, true)}>
            Reply and resolve
          </button>
        )}
        <button type="button" class="button plain" onClick={() => discard(draft)}>
          Discard
        </button>
        <PreviewButton isOn={isPreviewing} onChange={setPreviewing} />
      </div>
    </form>
  );
}

export function NotSaved({ reason }: { reason: string }): VNode {
  return (
    <p class="note error" role="alert">
      <strong>Not saved.</strong> {reason} Your text is kept.
    </p>
  );
}

export function PreviewButton({ isOn, onChange }: { isOn: boolean; onChange(isOn: boolean): void }): VNode {
  return (
    <button
      type="button"
      class="icon-button preview-button"
      aria-label="Preview"
      title="Preview"
      aria-pressed={isOn}
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => onChange(!isOn)}
    >
      <Icon name="preview" />
    </button>
  );
}

/** It stands below the field, and follows the typing. */
export function Preview({ text, path }: { text: string; path: string }): VNode {
  return (
    <div class="preview">
      {text.trim() === "" ? <p class="quiet">Nothing to preview yet.</p> : <Body text={text} path={path} />}
    </div>
  );
}
