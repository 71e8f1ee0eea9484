import type { SyncResult } from "../../core/operations/sync.ts";
import { countRemarks } from "../../core/sharing/remark-counts.ts";
import { summarizeSync } from "../../core/sharing/sync-summary.ts";
import { read } from "./api.ts";
import { write } from "./thread-actions.ts";
import { announce, complain } from "./toasts.ts";

/** Copies the open threads of one document, or of all, as Markdown for an agent. */
export async function copyContext(document?: string): Promise<void> {
  const text = read<string>("context", { document }).then((markdown) => new Blob([markdown], { type: "text/plain" }));
  // Safari lets only the click itself write, so the clipboard is handed a promise.
  const copied = navigator.clipboard.write([new ClipboardItem({ "text/plain": text })]);
  const message = `Copied the open threads of ${document ?? "the repository"}`;
  await Promise.all([text, copied]).then(() => announce({ message }), complain);
}

export function sync(): Promise<void> {
  const report = (result: SyncResult): void => {
    const [message, { held }] = [summarizeSync(result), result];
    if (held.length === 0) announce({ message });
    else complain(new Error(`${message} Held back ${countRemarks(held)}. Run \`margin sync\` to see why.`.trim()));
  };
  return write<SyncResult>("sync", {}).then(report, complain);
}
