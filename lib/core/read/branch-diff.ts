import type { StructuredPatch, StructuredPatchHunk } from "diff";
import { readPatch } from "../../git/diff.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { decodeVerbatim } from "../../text/decode.ts";
import type { Workspace } from "../workspace.ts";
import { isHidden } from "./unignored.ts";

export { type Base, resolveBase } from "../../git/base.ts";

export interface FileDiff {
  /** Where the file is now; for a deleted one, where it was. */
  path: string;
  /** Where it was in the base. The same as `path` unless it was renamed. */
  oldPath: string;
  status: "added" | "deleted" | "modified" | "renamed";
  /** Git shows no lines of it. A file past the limit for text documents counts too. */
  isBinary: boolean;
  hunks: Hunk[];
}

/** Changed lines, with up to three unchanged ones on either side. */
export interface Hunk {
  /** The first line on that side, from 1. With a count of 0, the line that would come next. */
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  /** The line that git names after `@@`, such as the start of the function that the hunk is in. */
  heading?: string;
  lines: DiffLine[];
}

/** `text` has no line ending. */
type DiffLine =
  | { kind: "context"; oldLine: number; newLine: number; text: string }
  | { kind: "removed"; oldLine: number; newLine?: undefined; text: string }
  | { kind: "added"; oldLine?: undefined; newLine: number; text: string };

export type Side = "old" | "new";

/**
 * What a pull request would show from the commit `base` to the commit `head`, or else to the work tree with its
 * untracked files. Both are commit ids, as `resolveBase` and `resolveCommit` give them. `.comments/` is left out.
 */
export async function readBranchDiff(workspace: Workspace, base: string, head?: string): Promise<FileDiff[]> {
  const [patch, { parsePatch }] = await Promise.all([
    readPatch(workspace.git, { base, head, except: COMMENTS_DIR }),
    import("diff"),
  ]);
  // One byte to a character, because each file in the patch has an encoding of its own.
  const text = patch.toString("latin1");
  const patches = parsePatch(text).filter(({ isGit }) => isGit);
  // The parser drops these. They come in the order of the hunks.
  const headings = text.matchAll(/\n@@ [^@]+@@ ?([^\n]*)/g);
  const nextHeading = (): string => decodeLine(headings.next().value?.[1] ?? "");
  // A file that was untracked and then ignored shows as deleted, with all that it holds.
  const files = patches
    .map((one) => toFileDiff(one, nextHeading))
    .filter(({ path, oldPath }) => !isHidden(workspace, path) && !isHidden(workspace, oldPath));
  // A file that replaces a symlink comes as a deletion and then an addition. The addition is what takes comments.
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

/** The lines that a diff shows on one side, unchanged ones included: one range, first to last, for each hunk. */
export function shownRanges({ hunks }: FileDiff, side: Side): [first: number, last: number][] {
  return hunks.flatMap(({ oldStart, oldCount, newStart, newCount }) => {
    const [start, count] = side === "old" ? [oldStart, oldCount] : [newStart, newCount];
    return count === 0 ? [] : [[start, start + count - 1]];
  });
}

/** Whether the lines lie within one hunk, which is what a pull request asks of a comment. */
export function isInDiff(file: FileDiff, side: Side, [first, last]: readonly [number, number]): boolean {
  return shownRanges(file, side).some(([start, end]) => start <= first && last <= end);
}

function toFileDiff(patch: StructuredPatch, nextHeading: () => string): FileDiff {
  const { oldFileName = "", newFileName = "", isCreate, isDelete, isRename, isBinary = false } = patch;
  const withoutPrefix = (name: string): string => name.slice("a/".length);
  return {
    path: withoutPrefix(isDelete ? oldFileName : newFileName),
    oldPath: withoutPrefix(isCreate ? newFileName : oldFileName),
    status: isCreate ? "added" : isDelete ? "deleted" : isRename ? "renamed" : "modified",
    isBinary,
    hunks: patch.hunks.map((hunk) => toHunk(hunk, nextHeading())),
  };
}

function toHunk({ oldStart, oldLines, newStart, newLines, lines: marked }: StructuredPatchHunk, heading: string): Hunk {
  let [oldLine, newLine] = [oldStart, newStart];
  const lines = marked
    .filter((line) => !line.startsWith("\\"))
    .map((line): DiffLine => {
      const text = decodeLine(line.slice(1));
      if (line.startsWith("+")) return { kind: "added", newLine: newLine++, text };
      if (line.startsWith("-")) return { kind: "removed", oldLine: oldLine++, text };
      return { kind: "context", oldLine: oldLine++, newLine: newLine++, text };
    });
  return { oldStart, oldCount: oldLines, newStart, newCount: newLines, ...(heading && { heading }), lines };
}

function decodeLine(latin1: string): string {
  const line = latin1.replace(/\r$/, "");
  if (!/[\x80-\xff]/.test(line)) return line;
  const bytes = Buffer.from(line, "latin1");
  return (decodeVerbatim(bytes)?.text || bytes.toString()).replace(/^\ufeff/, "");
}
