// Threads in the terms that every editor knows: diagnostics, hovers and code actions.

import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type Hover,
  MarkupKind,
  type Position,
  type Range,
} from "vscode-languageserver";
import { literal, prefixLines } from "../markdown/escape.ts";
import { count, excerpt } from "../model/phrases.ts";
import { shortId } from "../model/rules.ts";
import type { CommandName } from "./commands.ts";
import type { CommandArgument, ShownThread } from "./protocol.ts";

const TITLE_LENGTH = 40;

export function diagnosticsOf(threads: readonly ShownThread[]): Diagnostic[] {
  return threads.filter(isOpen).map(({ id, range, label, summary, messages: [first, ...replies] }) => {
    const notes = [label, replies.length > 0 && count(replies.length, "reply", "replies")];
    const note = notes.filter(Boolean).join(", ");
    return {
      range,
      severity: DiagnosticSeverity.Information,
      source: "margin",
      code: shortId(id),
      message: `${first?.author}: ${summary}${note && ` (${note})`}`,
    };
  });
}

export function hoverAt(threads: readonly ShownThread[], position: Position): Hover | null {
  const here = threads.filter((thread) => isOpen(thread) && touches(thread, { start: position, end: position }));
  if (here.length === 0) return null;
  const value = here.map(conversationOf).join("\n\n---\n\n");
  return { contents: { kind: MarkupKind.Markdown, value }, range: here.length === 1 ? here[0]?.range : undefined };
}

/** Each message is a block quote, which ends whatever its Markdown leaves open. */
function conversationOf({ id, label, messages }: ShownThread): string {
  const paragraphs = messages.flatMap(({ author, at, markdown, isEdited }, index) => {
    const notes = [
      literal(at.slice(0, 10)),
      isEdited && "edited",
      ...(index === 0 ? [shortId(id), literal(label)] : []),
    ];
    return [[`**${literal(author)}**`, ...notes.filter(Boolean)].join(" · "), prefixLines(markdown, "> ")];
  });
  return paragraphs.join("\n\n");
}

export function actionsAt(threads: readonly ShownThread[], uri: string, range: Range): CodeAction[] {
  const action = (title: string, command: CommandName, argument: Omit<CommandArgument, "uri">): CodeAction => ({
    title,
    // An editor that fixes on saving asks for `source` actions, and so never sets one of these off.
    kind: CodeActionKind.QuickFix,
    command: { title, command, arguments: [{ uri, ...argument }] },
  });
  const onThread = (thread: ShownThread): CodeAction[] => {
    const [name, argument] = [nameOf(thread), { id: thread.id }];
    if (!isOpen(thread)) return [action(`Reopen ${name}`, "margin.reopen", argument)];
    return [
      ...(thread.canApply ? [action(`Apply ${name}`, "margin.apply", argument)] : []),
      action(`Reply to ${name}`, "margin.reply", argument),
      action(`Resolve ${name}`, "margin.resolve", argument),
      action(`Dismiss ${name}`, "margin.dismiss", argument),
    ];
  };
  const isSelection = compare(range.start, range.end) !== 0;
  const orphans = isSelection ? threads.filter((thread) => isOpen(thread) && thread.place === "orphaned") : [];
  // Editors mark the whole line, so offer every thread on it, unless the cursor is inside an open one.
  const lines = { start: { ...range.start, character: 0 }, end: { ...range.end, character: Infinity } };
  const [exact = [], onLines = []] = [range, lines].map((area) => threads.filter((thread) => touches(thread, area)));
  return [
    ...(exact.some(isOpen) ? exact : onLines).flatMap(onThread),
    action(`Comment on ${isSelection ? "the selection" : "this line"}`, "margin.add", { range }),
    ...orphans.map((orphan) => action(`Re-attach here ${nameOf(orphan)}`, "margin.reanchor", { id: orphan.id, range })),
  ];
}

function nameOf({ summary, messages }: ShownThread): string {
  return `${messages[0]?.author}'s "${excerpt(summary, TITLE_LENGTH)}"`;
}

function isOpen({ status }: ShownThread): boolean {
  return status === "open";
}

/** A thread without a passage has the whole of its line. */
function touches({ range: { start, end } }: ShownThread, range: Range): boolean {
  const last = compare(start, end) === 0 ? { line: end.line, character: Infinity } : end;
  return compare(start, range.end) <= 0 && compare(range.start, last) <= 0;
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}
