import { call } from "./api.ts";
import { write } from "./thread-actions.ts";
import { announce, complain } from "./toasts.ts";

/** Of one document, or of all. */
export async function copyContext(document?: string): Promise<void> {
  const text = call<{ text: string }>("context", { document }).then(({ text }) => new Blob([text], { type: "text/plain" }));
  // Safari lets only the click itself write, so the clipboard is handed a promise.
  const copied = navigator.clipboard.write([new ClipboardItem({ "text/plain": text })]);
  const message = `Copied the open threads of ${document ?? "the repository"}`;
  await Promise.all([text, copied]).then(() => announce({ message }), complain);
}

export function sync(): Promise<void> {
  return write("sync", {}).then(() => announce({ message: "Synced" }), complain);
}
