import { blobIdOf } from "../../git/objects.ts";
import type { EditMark } from "../../store/journal.ts";

/** Enough to recognise an edit, however large. */
const MAX_LINES = 200;

/** The hashes of the lines that an edit removes and adds, by which it is recognised in a commit later. */
export function markEdit({ path, before, after }: { path: string; before: Uint8Array; after: Uint8Array }): EditMark {
  const [old, now] = [linesOf(before), linesOf(after)];
  const only = (these: Set<string>, others: Set<string>): string[] =>
    [...these]
      .filter((line) => !others.has(line))
      .slice(0, MAX_LINES)
      .map(hashOf);
  return { path, removed: only(old, now), added: only(now, old) };
}

/** Whether a version of the document has the edit. Undefined if its lines do not tell, as after another edit to them. */
export function showsEdit(contents: Uint8Array, { removed, added }: EditMark): boolean | undefined {
  const lines = new Set(Array.from(linesOf(contents), hashOf));
  if (removed.some((line) => lines.has(line))) return false;
  return (added.length > 0 && added.every((line) => lines.has(line))) || undefined;
}

/** Git may have converted the line ends. */
function linesOf(contents: Uint8Array): Set<string> {
  return new Set(
    Buffer.from(contents)
      .toString("latin1")
      .split(/\r?\n/)
      .filter((line) => line.trim() !== ""),
  );
}

function hashOf(line: string): string {
  return blobIdOf(line).slice(0, 12);
}
