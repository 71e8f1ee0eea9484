import type { VNode } from "preact";
import { useStore } from "../state/store.ts";
import { close, goOn, toasts, undo } from "../state/toasts.ts";
import { IconButton } from "./icon.tsx";

export function Toasts(): VNode {
  const shown = useStore(toasts, (state) => state.shown);
  return (
    <div class="toasts" role="status">
      {shown.map((toast) => (
        <div key={toast} class={toast.isError ? "toast error" : "toast"}>
          <span>{toast.message}</span>
          {toast.undo && (
            <button type="button" class="link-button" onClick={() => undo(toast)}>
              Undo
            </button>
          )}
          {toast.next && (
            <button type="button" class="link-button" onClick={() => goOn(toast)}>
              {toast.next.label}
            </button>
          )}
          <IconButton icon="close" label="Close" onClick={() => close(toast)} />
        </div>
      ))}
    </div>
  );
}
