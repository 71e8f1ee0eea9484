import type { Position as LspPosition, Range } from "vscode-languageserver";
import { type Comment, creditOf } from "../core/results/comment.ts";
import { presentThread } from "../core/results/present.ts";
import type { PlacedThread } from "../core/tracking/placing.ts";
import { defuse } from "../markdown/defuse.ts";
import { fenced, literal, prefixLines } from "../markdown/escape.ts";
import { fateOf, type Location, lineOf, type Position, quoteOf, WHOLE_BRANCH } from "../model/anchor.ts";
import { excerpt } from "../model/phrases.ts";
import { printable, printableLine } from "../model/printable.ts";
import type { Thread } from "../model/thread.ts";
import type { ShownMessage, ShownThread } from "./protocol.ts";

const SUMMARY_LENGTH = 200;

const PLACE_LABELS: Partial<Record<ShownThread["place"], string>> = {
  changed: "passage changed",
  orphaned: "orphaned",
  removed: "on removed lines",
  whole: "on the whole file",
};

/** Rendered bodies, by thread. Typing moves a thread many times a second without changing them. */
const bodies = new WeakMap<Thread, Map<string, string>>();

export function showThread(placed: PlacedThread): ShownThread {
  const { comment, replies } = presentThread(placed);
  const { id, status, kind, location, suggestion, tags } = comment;
  const place = location ? fateOf(comment) : "whole";
  const known = bodies.get(placed.thread) ?? new Map<string, string>();
  bodies.set(placed.thread, known);
  const render = (body: string): string => {
    if (!known.has(body)) known.set(body, defuse(printable(body)));
    return known.get(body) ?? "";
  };
  const where = comment.documentId === WHOLE_BRANCH ? "on the branch" : PLACE_LABELS[place];
  const labels = [status !== "open" && status, kind !== "comment" && kind, where, ...tags];
  return {
    id,
    status,
    kind,
    place,
    range: rangeOf(location),
    label: printableLine(labels.filter(Boolean).join(", ")),
    summary: summaryOf(comment),
    canApply: status === "open" && suggestion !== undefined && location?.start !== undefined,
    messages: [comment, ...replies].map((message) => showMessage(message, render)),
  };
}

/** margin counts from 1 and the protocol from 0. Both count UTF-16 units. */
export function toLsp({ line, column }: Position): LspPosition {
  return { line: line - 1, character: column - 1 };
}

export function fromLsp({ line, character }: LspPosition): Position {
  return { line: line + 1, column: character + 1 };
}

function rangeOf(location: Location | null): Range {
  const top = { line: lineOf(location) ?? 1, column: 1 };
  return { start: toLsp(location?.start ?? top), end: toLsp(location?.end ?? top) };
}

function summaryOf(comment: Comment): string {
  const words = placeholderOf(comment) ?? (comment.body || comment.suggestion || "Delete this.");
  return excerpt(words, SUMMARY_LENGTH);
}

function placeholderOf({ placeholder }: Comment): string | undefined {
  return placeholder && `The first comment ${placeholder === "deleted" ? "was deleted" : "is not on this branch"}.`;
}

function showMessage(comment: Comment, render: (body: string) => string): ShownMessage {
  const { id, body, createdAt, editedAt, editedBy, concurrentEdits = [] } = comment;
  const placeholder = placeholderOf(comment);
  // The body goes last, because a code fence that it leaves open would swallow what follows.
  const paragraphs = [
    ...aboutPassage(comment),
    ...concurrentEdits.flatMap((edit) => [
      `*${literal(printableLine(edit.author.name))} edited this at the same time:*`,
      prefixLines(render(edit.body), "> "),
    ]),
    placeholder ? `*${placeholder}*` : render(body),
  ];
  return {
    id,
    author: printableLine(creditOf(comment)),
    at: createdAt,
    body: placeholder ? undefined : body,
    markdown: paragraphs.filter(Boolean).join("\n\n"),
    isEdited: editedAt !== undefined && !editedBy,
  };
}

/** What the document does not show: the text that the comment was written on, and what it suggests for that. */
function aboutPassage(comment: Comment): string[] {
  const { suggestion, location } = comment;
  const then = quoteOf(comment)?.exact;
  if (then === undefined) return location ? ["*The document is gone.*"] : [];
  if (suggestion === undefined)
    return fateOf(comment) === "exact" ? [] : ["*Written on:*", fenced(printable(then), "text")];
  const lines = [prefixLines(then, "- "), ...(suggestion === "" ? [] : [prefixLines(suggestion, "+ ")])];
  return [fenced(printable(lines.join("\n")), "diff")];
}
