import { asCheckedOut, filtersOf } from "../../git/filters.ts";
import { isLfsPointer } from "../../git/lfs.ts";
import { readBlobs } from "../../git/objects.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { formatLineRange, parseLineRange } from "../../model/rules.ts";
import type { Placement } from "../../model/thread.ts";
import {
  type Base,
  type FileDiff,
  isInDiff,
  readBranchDiff,
  resolveBase,
  type Side,
  shownRanges,
} from "../read/branch-diff.ts";
import { requireText, toDocument } from "../read/document.ts";
import { findDocument, resolveDocument } from "../read/document-name.ts";
import { lineOnDisk, pairLines, readFiltered } from "../read/filtered.ts";
import type { Draft } from "../write/draft.ts";
import { anchorFor, describe, describeWhole, type SelectionInput, selectsText } from "./selection.ts";

/** A selection by the line numbers of the branch's diff. A `quote` narrows it, as it does with `line`. */
export interface DiffSelectionInput {
  /** Lines on the new side of the diff: those of the work tree, as git would store it. */
  newLine?: number | string;
  /** Lines on the old side: those of the base. */
  oldLine?: number | string;
  /** What the diff is against. By default the Graphite parent, else the default branch. */
  base?: string;
  /** Accepts lines that the diff does not show, text that a filter keeps out of git, and a file of a nested repository. */
  force?: boolean;
}

type Range = [first: number, last: number];

interface Comparison {
  base: Base;
  files: FileDiff[];
}

const MAX_RANGES_NAMED = 20;

/** A batch of comments on one diff reads it once. */
const comparisons = new WeakMap<Draft, Map<string | undefined, Comparison>>();

/** The document and anchor for `newLine` or `oldLine`. */
export async function selectInDiff(
  draft: Draft,
  name: string,
  input: SelectionInput & DiffSelectionInput,
): Promise<Placement> {
  const { newLine, oldLine, quote, force } = input;
  if ([newLine, oldLine, input.line, input.span].filter((given) => given !== undefined).length > 1)
    throw invalidInput("only one of --new-line, --old-line, --line and --span can be given");
  const side = newLine === undefined ? "old" : "new";
  const range = parseLineRange(String(newLine ?? oldLine));
  const { base, files } = await compare(draft, input.base);
  const { document, file } = findFile(draft, name, files);

  if (file?.status === (side === "old" ? "added" : "deleted")) {
    const other = side === "old" ? "new" : "old";
    throw invalidInput(
      `'${document}' was ${file.status} since ${base.name}, so it has no ${side} lines`,
      `Use --${other}-line.`,
    );
  }
  const shown = file?.hunks[0]?.lines.filter((line) => line[`${side}Line`] !== undefined) ?? [];
  if (isLfsPointer(shown.map(({ text }) => text).join("\n")))
    throw rewrittenByFilter(document, "Give the file's own lines with --line.");
  if (!force && !(file && isInDiff(file, side, range))) throw outsideDiff(document, file, side, range, base);
  // If none of the old lines was removed, this is an ordinary comment on those lines in the new file.
  const kept = side === "new" ? range : keptLines(file, range);
  if (!kept)
    return oldPlacement(draft, base, file ?? { path: document, oldPath: document }, { quote, line: range.join("-") });
  const filtered = (await readFiltered(draft, [document])).get(document);
  const onDisk = kept.map((line) => lineOnDisk(filtered, line));
  if (onDisk.includes(undefined)) throw rewrittenByFilter(document, "Give the file's own lines with --line.");
  return { document, anchor: await anchorFor(draft, document, { quote, line: onDisk.join("-") }) };
}

/** A selection in a file that the branch has deleted, or the whole of it. Undefined if `name` is no such file. */
export async function selectDeleted(
  draft: Draft,
  name: string,
  input: SelectionInput & DiffSelectionInput,
): Promise<Placement | undefined> {
  const comparison = await compare(draft, input.base).catch((error) => {
    // Without a base there is no diff, and the name is simply wrong.
    if (input.base === undefined && error instanceof MarginError && error.kind === "invalid-input") return undefined;
    throw error;
  });
  const deleted = new Map(comparison?.files.flatMap((file) => (file.status === "deleted" ? [[file.path, file]] : [])));
  const file = deleted.get(findDocument(draft, name, (path) => deleted.has(path)) ?? "");
  return comparison && file && oldPlacement(draft, comparison.base, file, input);
}

async function compare(draft: Draft, revision: string | undefined): Promise<Comparison> {
  const known = comparisons.get(draft) ?? new Map<string | undefined, Comparison>();
  comparisons.set(draft, known);
  let comparison = known.get(revision);
  if (!comparison) {
    const base = await resolveBase(draft.workspace, revision, draft.snapshot.revision);
    comparison = { base, files: await readBranchDiff(draft.workspace, base.commit, draft.snapshot.commit) };
    known.set(revision, comparison);
  }
  return comparison;
}

/** A deleted file can be named, and a renamed one by either name. */
function findFile(draft: Draft, name: string, files: FileDiff[]): { document: string; file: FileDiff | undefined } {
  const fileAt = (path: string | undefined): FileDiff | undefined =>
    files.find((file) => file.path === path) ?? files.find((file) => file.oldPath === path);
  const file = fileAt(findDocument(draft, name, (path) => draft.snapshot.kindOf(path) === "file" || !!fileAt(path)));
  return { document: file?.path ?? resolveDocument(draft, name), file };
}

/** The new numbers of old lines, unless any of them was removed. */
function keptLines(file: FileDiff | undefined, [first, last]: Range): Range | undefined {
  if (file?.isBinary) return undefined;
  const hunks = file?.hunks ?? [];
  const lines = hunks.flatMap((hunk) => hunk.lines);
  if (lines.some((line) => line.kind === "removed" && first <= line.oldLine && line.oldLine <= last)) return undefined;
  const renumber = (old: number): number => {
    const above = hunks.findLast(({ oldStart }) => oldStart <= old);
    const shift = above ? above.newStart + above.newCount - (above.oldStart + above.oldCount) : 0;
    return lines.find(({ oldLine }) => oldLine === old)?.newLine ?? old + shift;
  };
  return [renumber(first), renumber(last)];
}

async function oldPlacement(
  { workspace: { git } }: Draft,
  { commit }: Base,
  { path, oldPath }: Pick<FileDiff, "path" | "oldPath">,
  selection: SelectionInput,
): Promise<Placement> {
  const [bytes] = await readBlobs(git, [`${commit}:${oldPath}`]);
  const document = bytes && toDocument(oldPath, bytes);
  if (!selectsText(selection)) {
    const lines: Range = [1, document?.text?.lineCount || 1];
    return { document: path, anchor: { ...describeWhole(document), lines, side: "old", commit } };
  }
  const { text } = requireText(oldPath, document);
  if (isLfsPointer(text.source)) throw rewrittenByFilter(path, "Comment on the whole document.");
  const anchor = await describe(text, selection);
  if ((await filtersOf(git, [oldPath])).size > 0) {
    const readable = toDocument(oldPath, await asCheckedOut(git, commit, oldPath)).text?.source ?? "";
    const pairs = await pairLines(text.source, readable);
    if (!anchor.lines?.every((line) => pairs.has(line)))
      throw rewrittenByFilter(path, "Comment on the whole document.");
  }
  return { document: path, anchor: { ...anchor, side: "old", commit } };
}

function rewrittenByFilter(document: string, hint: string): MarginError {
  return invalidInput(`a filter rewrites those lines of '${document}', so the diff does not show their text`, hint);
}

function outsideDiff(document: string, file: FileDiff | undefined, side: Side, range: Range, base: Base): MarginError {
  const ranges = file ? shownRanges(file, side).map(formatLineRange) : [];
  const named = [...ranges.slice(0, MAX_RANGES_NAMED), ...(ranges.length > MAX_RANGES_NAMED ? ["…"] : [])];
  const subject =
    range[0] === range[1]
      ? `line ${formatLineRange(range)} of '${document}' is`
      : `lines ${formatLineRange(range)} of '${document}' are`;
  const shown = ranges.length > 0 ? `${side} lines ${named.join(", ")}` : `no ${side} lines of that file`;
  return invalidInput(
    `${side} ${subject} outside the diff against ${base.name}, which shows ${shown}`,
    `${ranges.length > 0 ? "Stay within one of those ranges" : "Name another --base"}, or comment anyway with --force.`,
  );
}
