import type { SyncResult } from "../../core/operations/sync.ts";
import { read } from "./api.ts";
import { write } from "./thread-actions.ts";
import { announce, complain } from "./toasts.ts";

/** Of one document, or of all. */
export async function copyContext(document?: string): Promise<void> {
  const text = read<string>("context", { document }).then((markdown) => new Blob([markdown], { type: "text/plain" }));
  // Safari lets only the click itself write, so the clipboard is handed a promise.
  const copied = navigator.clipboard.write([new ClipboardItem({ "text/plain": text })]);
  const message = `Copied the open threads of ${document ?? "the repository"}`;
  await Promise.all([text, copied]).then(() => announce({ message }), complain);
}

export function sync(): Promise<void> {
  const report = ({ upstream, pulled, pushed, held }: SyncResult): void => {
    const outcome = pulled + pushed === 0 ? `Up to date with ${upstream}` : `Synced with ${upstream}`;
    if (held.length === 0) announce({ message: outcome });
    else complain(new Error(`${outcome}, but ${held.length} held back. Run \`margin sync\` to see why.`));
  };
  return write<SyncResult>("sync", {}).then(report, complain);
}
