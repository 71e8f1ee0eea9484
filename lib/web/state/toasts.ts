import { Store } from "./store.ts";

interface Toast {
  message: string;
  isError?: boolean;
  undo?(): unknown;
  /** What one would usually do next. */
  next?: { label: string; act(): unknown };
  /** Called when it goes without having been undone. */
  onKept?(): void;
}

const SHOWN_MS = 8000;
const MOST_SHOWN = 3;

export const toasts = new Store<{ shown: readonly Toast[] }>({ shown: [] });

export function announce(toast: Toast): void {
  for (const old of toasts.state.shown.slice(0, 1 - MOST_SHOWN)) close(old);
  toasts.set({ shown: [...toasts.state.shown, toast] });
  if (!toast.isError) setTimeout(() => close(toast), SHOWN_MS);
}

export function complain(error: Error): void {
  // An error stays until it is closed, so a repeated one would pile up.
  toasts.state.shown.filter(({ message }) => message === error.message).forEach(close);
  announce({ message: error.message, isError: true });
}

export function close(toast: Toast): void {
  if (remove(toast)) toast.onKept?.();
}

export function goOn(toast: Toast): void {
  close(toast);
  toast.next?.act();
}

/** By default, undoes the latest thing that can be. */
export async function undo(toast = toasts.state.shown.findLast((shown) => shown.undo)): Promise<void> {
  if (toast && remove(toast)) await Promise.resolve(toast.undo?.()).catch(complain);
}

function remove(toast: Toast): boolean {
  const { shown } = toasts.state;
  toasts.set({ shown: shown.filter((other) => other !== toast) });
  return shown.includes(toast);
}
