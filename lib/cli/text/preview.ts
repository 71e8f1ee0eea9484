import type { ShowResult } from "../../core/operations/show.ts";
import type { Session } from "../session.ts";
import { printable, printableLine } from "./style.ts";
import { indent } from "./threads.ts";

/** The source lines that `apply` would remove and add. Undefined if it would change nothing. */
export function previewLines({ preview }: ShowResult, { style }: Session): string[] | undefined {
  if (!preview || preview.refusal !== undefined || preview.before === preview.after) return undefined;
  const marked = (text: string, mark: string): string[] =>
    text === "" ? [] : indent(printable(text.replace(/\n$/, "")).split("\n"), mark);
  return [...marked(preview.before, "- ").map(style.red), ...marked(preview.after, "+ ").map(style.green)];
}

export function refusalLines({ preview }: ShowResult, { style }: Session): string[] {
  return preview?.refusal ? ["", style.yellow(`  It cannot be applied: ${printableLine(preview.refusal)}.`)] : [];
}
