import type { FileDiff, Side } from "../read/branch-diff.ts";
import { commitSnapshot } from "../read/commit-snapshot.ts";
import { lineInDiff, readFiltered } from "../read/filtered.ts";
import { View } from "../read/view.ts";
import { type Conversation, lastLineOf } from "../results/comment.ts";
import { presentThread } from "../results/present.ts";
import { fateOfPlaced, type PlacedThread, placeThreads } from "../tracking/placing.ts";

/** A thread, and the line of a diff that it goes under. That line need not be in a hunk. */
export interface DiffThread extends Conversation {
  side: Side;
  /** The last line of its passage, or the one near which an orphan was. Null for the file as a whole, or if unknown. */
  line: number | null;
}

/** Gives threads on a diff's files their lines. One whose passage the diff removes goes under the removed text. */
export async function placeInDiff(
  view: View,
  oldCommit: string,
  files: ReadonlyMap<string, FileDiff>,
  threads: readonly PlacedThread[],
): Promise<DiffThread[]> {
  const { workspace } = view;
  const lost = threads
    .filter((placed) => ["orphaned", "removed"].includes(fateOfPlaced(placed)))
    .map(({ thread }) => thread);
  const before =
    lost.length === 0 ? [] : await placeThreads(new View(workspace, await commitSnapshot(workspace, oldCommit)), lost);
  const formerly = new Map(before.map((placed) => [placed.thread.id, placed]));
  const filtered = await readFiltered(view, [...new Set(threads.map(({ document }) => document))]);
  return threads.map((placed): DiffThread => {
    const [file, old] = [files.get(placed.document), formerly.get(placed.thread.id)];
    if (file && old?.document === file.oldPath && old.location?.start) {
      const [first, last] = [old.location.start.line, lastLineOf(old.location) ?? 0];
      const isRemoved = file.hunks.some(({ lines }) =>
        lines.some(({ kind, oldLine = 0 }) => kind === "removed" && first <= oldLine && oldLine <= last),
      );
      if (isRemoved) return { ...presentThread(placed), side: "old", line: last };
    }
    const line = lastLineOf(placed.location);
    return {
      ...presentThread(placed),
      side: "new",
      line: (line && lineInDiff(filtered.get(placed.document), line)) ?? null,
    };
  });
}
