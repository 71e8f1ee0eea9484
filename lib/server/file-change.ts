import { DocumentText } from "../anchor/document/document-text.ts";
import type { FileDiff, Hunk } from "../core/read/branch-diff.ts";
import type { Document } from "../core/read/document.ts";
import type { Markup } from "../markdown/markup/nodes.ts";
import { tokenize } from "../markdown/markup/syntax.ts";
import { languageOfFile, type Token } from "../markdown/markup/tokens.ts";
import { shownIn, trackChanges } from "../markdown/markup/tracked-blocks.ts";
import { compare } from "../text/compare.ts";
import { firstIndex } from "../text/offsets.ts";
import { renderedOf } from "./rendered-documents.ts";

/** `removed` lines from `oldLine` of the old version give way to `added` lines from `line` of the new one. */
export interface Edit {
  oldLine: number;
  removed: number;
  line: number;
  added: number;
}

/** Both versions of a changed file, with the work of colouring and parsing done, so that scrolling waits for neither. */
export interface FileChange {
  path: string;
  version: string;
  /** Why it has no text to show. Completes "This file …". */
  reason?: string;
  whole?: "added" | "removed";
  blob: string;
  source: string;
  oldSource: string;
  /** The commit that has `oldSource`. Missing for "since my review" after a rebase, when no commit has that text. */
  base?: string;
  edits: Edit[];
  tokens: Token[];
  oldTokens: Token[];
  /** Of Markdown. */
  tracked?: {
    markup: Markup[];
    /** How many edits leave no mark on it, such as one within an HTML comment. */
    unshown: number;
    /** Most of the changed lines are front matter, scripts or tags, which only the source shows. */
    prefersSource: boolean;
  };
}

export function toFileChange(
  { path, status, hunks, isBinary }: FileDiff,
  before: Document | undefined,
  after: Document | undefined,
  baseCommit: string,
): Omit<FileChange, "version"> {
  const whole = status === "added" ? "added" : status === "deleted" ? "removed" : undefined;
  const last = whole === "removed" ? before : after;
  // What is no regular file, such as a symlink or a submodule, has only the lines that git gives it.
  const source = after?.text?.source ?? (after ? "" : joined(linesOn(hunks, "removed")));
  const inBase = whole === "added" ? "" : before?.text?.source;
  const undone = isBinary ? undefined : undo(hunks, source);
  const isInBase = inBase !== undefined && (undone === undefined || joined(linesOf(inBase)) === undone);
  const oldSource = isInBase ? inBase : (undone ?? "");
  const edits = undone === undefined ? editsBetween(oldSource, source) : hunks.flatMap(editsOf);
  const texts = { source, oldSource, edits, tokens: [], oldTokens: [] };
  const facts = { path, whole, blob: after?.text?.blob ?? "", base: isInBase ? baseCommit : undefined } as const;
  if (last && !last.text) return { ...facts, ...texts, source: "", oldSource: "", edits: [], reason: last.reason };
  const [old, now] = [new DocumentText(path, oldSource, ""), after?.text ?? new DocumentText(path, source, "")];
  return {
    ...facts,
    ...texts,
    tokens: tokenize(languageOfFile(path), source),
    oldTokens: tokenize(languageOfFile(path), oldSource),
    tracked: last && now.isMarkdown && edits.length > 0 ? track(old, now, edits, whole) : undefined,
  };
}

function linesOf(source: string): string[] {
  return source === "" ? [] : source.replace(/\n$/, "").split("\n");
}

function joined(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

function linesOn(hunks: readonly Hunk[], without: "added" | "removed"): string[] {
  return hunks.flatMap(({ lines }) => lines.flatMap(({ kind, text }) => (kind === without ? [] : [text])));
}

/** The old version. Undefined if the hunks do not fit the text, as when a filter stands between the file and git. */
function undo(hunks: readonly Hunk[], source: string): string | undefined {
  const lines = linesOf(source);
  const parts: string[][] = [];
  let done = 0;
  for (const hunk of hunks) {
    const first = hunk.newStart - 1;
    if (linesOn([hunk], "removed").some((text, index) => lines[first + index] !== text)) return undefined;
    parts.push(lines.slice(done, first), linesOn([hunk], "added"));
    done = first + hunk.newCount;
  }
  return joined([...parts, lines.slice(done)].flat());
}

function editsOf({ oldStart, newStart, lines }: Hunk): Edit[] {
  const edits: Edit[] = [];
  let [oldLine, line] = [oldStart, newStart];
  for (const [index, { kind }] of lines.entries()) {
    if (kind !== "context") {
      if ((lines[index - 1]?.kind ?? "context") === "context") edits.push({ oldLine, removed: 0, line, added: 0 });
      (edits.at(-1) as Edit)[kind]++;
    }
    if (kind !== "added") oldLine++;
    if (kind !== "removed") line++;
  }
  return edits;
}

function editsBetween(oldSource: string, source: string): Edit[] {
  let [oldLine, line] = [1, 1];
  return compare(linesOf(oldSource), linesOf(source), String).flatMap(({ isKept, before, after }) => {
    const edit = { oldLine, removed: before.length, line, added: after.length };
    oldLine += edit.removed;
    line += edit.added;
    return isKept ? [] : [edit];
  });
}

function track(old: DocumentText, now: DocumentText, edits: Edit[], whole: FileChange["whole"]): FileChange["tracked"] {
  const [before, after] = [renderedOf(old).markup, renderedOf(now).markup];
  if (!before || !after) return undefined;
  const markup = whole ? (whole === "added" ? after : before) : trackChanges(before, after);
  const shown = markup.flatMap((node) => shownIn(node, whole));
  const unshown = edits.filter(({ oldLine, removed, line, added }) => {
    const spans = {
      removed: old.lineSpan(oldLine, oldLine + removed - 1),
      added: now.lineSpan(line, line + added - 1),
    };
    const [was, is] = [
      old.source.slice(spans.removed.start, spans.removed.end),
      now.source.slice(spans.added.start, spans.added.end),
    ];
    const isMarked = shown.some(
      ({ change, start, end }) => change && start <= spans[change].end && spans[change].start <= end,
    );
    // Even an edit with marked words may also change something invisible, such as an HTML comment.
    return isMarked
      ? unseenIn(was) !== unseenIn(is)
      : was.replace(/\s/g, "") !== is.replace(/\s/g, "") || shown.every(({ change }) => !change);
  });
  const removedRuns = edits.map(({ oldLine, removed }): Run => [oldLine, removed]);
  const addedRuns = edits.map(({ line, added }): Run => [line, added]);
  const lines = [...visibility(old, before, removedRuns), ...visibility(now, after, addedRuns)];
  const prefersSource = lines.filter((isVisible) => isVisible).length < lines.length / 2;
  return { markup, unshown: unshown.length, prefersSource };
}

type Run = [firstLine: number, count: number];

/** For each line with a letter in these runs of lines, whether any of it shows when rendered. */
function visibility(text: DocumentText, markup: Markup[], runs: Run[]): boolean[] {
  const shown = markup.flatMap((node) => shownIn(node)).sort((a, b) => a.end - b.end);
  return runs
    .flatMap(([first, count]) =>
      Array.from({ length: count }, (_, index) => text.lineSpan(first + index, first + index)),
    )
    .filter(({ start, end }) => /\p{L}/u.test(text.source.slice(start, end)))
    .map(
      ({ start, end }) =>
        (shown[firstIndex(shown.length, (index) => (shown[index]?.end ?? 0) > start)]?.start ?? end) < end,
    );
}

function unseenIn(source: string): string {
  return source.match(/<!--[\s\S]*?(?:-->|$)|<(?:script|style|iframe)\b[\s\S]*/gi)?.join() ?? "";
}
