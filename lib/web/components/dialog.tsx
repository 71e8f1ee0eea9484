import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { app } from "../state/app.ts";
import { IconButton } from "./icon.tsx";

export function Dialog({ label, children }: { label: string; children: ComponentChildren }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: a click on the backdrop does what Esc does.
    <dialog
      ref={dialog}
      aria-label={label}
      // The event comes late, when a quick key may have put another dialog in this one's place.
      onClose={() => dialog.current && app.set({ overlay: undefined })}
      onClick={({ target }) => target === dialog.current && dialog.current?.close()}
    >
      {children}
    </dialog>
  );
}

/** Closes the dialog, or the sidebar where it is a drawer. */
export function CloseButton(): VNode {
  return <IconButton icon="close" label="Close" onClick={() => app.set({ overlay: undefined })} />;
}
