import type { Diff, DiffFile } from "../../core/operations/diff.ts";
import type { Hunk } from "../../core/read/branch-diff.ts";
import type { Conversation } from "../../core/results/comment.ts";
import type { DiffThread } from "../../core/review/diff-threads.ts";
import { fateOf, quoteOf } from "../../model/anchor.ts";
import type { Session } from "../session.ts";
import { type Line, type Palette, paintLines } from "./diff-lines.ts";
import { count, when } from "./phrases.ts";
import { roundLines } from "./rounds.ts";
import { printableLine } from "./style.ts";
import { indent, threadLines } from "./threads.ts";

const RULE_WIDTH = 80;
const MIN_TEXT_WIDTH = 20;

export function diffAsText(diff: Diff, session: Session, palette: Palette): string {
  const blocks = [
    summaryOf(diff, palette),
    roundLines(diff, session),
    ...diff.threads.map((thread) => boxed(thread, session, "")),
    ...diff.files.map((file) => fileLines(file, session, palette)),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n").trimEnd())
    .join("\n\n");
}

/** A line for each file, and none of its text. */
export function diffAsStat(diff: Diff, session: Session, palette: Palette): string {
  const files = diff.files.map((file) => {
    const threads = file.threads.length > 0 ? palette.style.dim(`  ${count(file.threads.length, "thread")}`) : "";
    return titleOf(file, session, palette) + threads;
  });
  return [summaryOf(diff, palette).join("\n"), files.join("\n")].filter(Boolean).join("\n\n");
}

function summaryOf({ base, head, branch, since, files, threads }: Diff, palette: Palette): string[] {
  const { bold, dim } = palette.style;
  const name = bold(printableLine(head && head.name !== "HEAD" ? head.name : (branch ?? "HEAD")));
  const scope = since
    ? `${name} since your ${since.kind} on ${since.commit.slice(0, 8)}, ${when(since.at)}`
    : `${name} against ${printableLine(base.name)}, from ${base.commit.slice(0, 8)}`;
  if (files.length === 0) return [scope, "Nothing has changed."];
  const total = files.reduce((sum, file) => sum + file.threads.length, threads.length);
  return [
    scope,
    `${count(files.length, "file")}  ${sizeOf(files, palette)}${total > 0 ? dim(`  ${count(total, "thread")}`) : ""}`,
  ];
}

function sizeOf(files: readonly DiffFile[], palette: Palette): string {
  const lines = files.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines));
  const counted = (kind: Line["kind"]): number => lines.filter((line) => line.kind === kind).length;
  return `${palette.new(`+${counted("added")}`)} ${palette.old(`-${counted("removed")}`)}`;
}

function titleOf(file: DiffFile, session: Session, palette: Palette): string {
  const { path, oldPath, status, isBinary, modes, hunks } = file;
  const named = (name: string): string => printableLine(session.pathFromHere(name));
  const notes = [
    status === "renamed" ? `renamed from ${named(oldPath)}` : status !== "modified" && status,
    modes && `mode ${modes.filter(Boolean).join(" → ")}`,
    isBinary && "binary",
  ].filter((note) => typeof note === "string");
  return [
    palette.meta(named(path)),
    ...(hunks.length > 0 ? [sizeOf([file], palette)] : []),
    ...notes.map(palette.style.yellow),
  ].join("  ");
}

function fileLines(file: DiffFile, session: Session, palette: Palette): string[] {
  const { dim, yellow } = palette.style;
  const { conflicted, hunks, threads } = file;
  const width = String(
    Math.max(0, ...hunks.slice(-1).flatMap((hunk) => [hunk.oldStart + hunk.oldCount, hunk.newStart + hunk.newCount])),
  ).length;
  const margin = marginFor(width);
  // A thread on lines that no hunk shows stands between the hunks, with its passage.
  const apart = threads.filter((thread) => !hunks.some(({ lines }) => lines.some((line) => isOn(thread, line))));
  const hunkAfter = ({ line }: DiffThread): Hunk | undefined =>
    hunks.find(({ newStart }) => (line ?? 0) < newStart || line === null);
  const before = (hunk: Hunk | undefined): string[] =>
    apart
      .filter((thread) => hunkAfter(thread) === hunk)
      .flatMap((thread) => [...(thread.line === null ? [] : [dim(`${margin}⋮`)]), ...boxed(thread, session, margin)]);
  return [
    titleOf(file, session, palette),
    dim("─".repeat(Math.min(RULE_WIDTH, session.terminal.stdout().columns || RULE_WIDTH))),
    ...(conflicted
      ? [
          yellow(
            "Changes on the base branch conflict with the version that you reviewed, so the old side shows the lines of both.",
          ),
        ]
      : []),
    ...hunks.flatMap((hunk) => [...before(hunk), ...hunkLines(hunk, threads, width, session, palette)]),
    ...before(undefined),
  ];
}

function hunkLines(
  hunk: Hunk,
  threads: readonly DiffThread[],
  width: number,
  session: Session,
  palette: Palette,
): string[] {
  const { oldStart, oldCount, newStart, newCount, heading, lines } = hunk;
  const margin = marginFor(width);
  const painted = paintLines(lines, palette);
  const number = (line: number | undefined): string => String(line ?? "").padStart(width);
  return [
    // Indented, so that a pager such as delta does not take what follows for a patch and repaint it.
    margin +
      palette.frag(`@@ -${rangeOf(oldStart, oldCount)} +${rangeOf(newStart, newCount)} @@`) +
      (heading ? ` ${printableLine(heading)}` : ""),
    ...lines.flatMap((line, index) => [
      `${palette.style.dim(`${number(line.oldLine)} ${number(line.newLine)}`)} ${painted[index]}`,
      ...threads
        .filter((thread) => isOn(thread, line))
        .flatMap((thread) => boxed(thread, session, margin, isPlainFrom(thread, line))),
    ]),
  ];
}

/** As git writes it: an empty range is named by the line before it. */
function rangeOf(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function isOn({ side, line }: DiffThread, { oldLine, newLine }: Line): boolean {
  return line === (side === "old" ? oldLine : newLine);
}

/** Whether the line above says all that the thread's quote would. */
function isPlainFrom({ comment }: DiffThread, { text }: Line): boolean {
  const quote = quoteOf(comment)?.exact;
  return comment.suggestion === undefined && fateOf(comment) !== "changed" && quote?.trim() === text.trim();
}

/** As wide as two line numbers of `width` digits. */
function marginFor(width: number): string {
  return " ".repeat(2 * width + 2);
}

function boxed(thread: Conversation, session: Session, margin: string, hidesPassage = false): string[] {
  const room = (session.terminal.stdout().columns || Number.POSITIVE_INFINITY) - margin.length - "┃ ".length;
  const lines = threadLines(thread, session, "inline", hidesPassage ? [] : undefined);
  return [
    ...indent(
      lines.flatMap((line) => wrap(line, room)),
      `${margin}${session.style.yellow("┃")} `,
    ),
    "",
  ];
}

/** Breaks a comment's text between words, where the terminal would break it in one and run it through the margin. */
function wrap(line: string, room: number): string[] {
  const lead = /^ */.exec(line)?.[0] ?? "";
  const width = room - lead.length;
  if (line.length <= room || width < MIN_TEXT_WIDTH || line.includes("\u001b")) return [line];
  return indent(line.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "gu")) ?? [], lead);
}
