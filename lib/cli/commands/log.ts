import { type LogEntry, log } from "../../core/operations/log.ts";
import { tellingOf } from "../../model/events.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { excerpt } from "../text/phrases.ts";
import { printable, printableLine } from "../text/style.ts";
import { place } from "../text/threads.ts";

const EXCERPT_LENGTH = 100;

export default commandFor(log, {
  details: "Times are in UTC. The text of a deleted comment is left out unless --show-deleted is given.",
  positionals: ["id"],
  examples: [
    ["margin log k3x9", "One thread, with every version of its text"],
    ["margin log --since origin/main", "What origin/main does not have yet"],
    ["margin log --since yesterday", 'Also a date, or "3 days ago"'],
    ["margin log --ref origin/topic --since HEAD", "What a pull would bring"],
  ],
  text(entries, session, { id, since }): string {
    if (entries.length === 0) session.hint(since === undefined ? "No events." : `No events since '${since}'.`);
    return entries.flatMap((entry) => entryLines(entry, session, id !== undefined)).join("\n");
  },
});

function entryLines(entry: LogEntry, session: Session, isInFull: boolean): string[] {
  const { bold, cyan, dim, yellow } = session.style;
  const { at, author, documentId, body, suggestion, quote } = entry;
  const heading = [
    dim(new Date(at).toISOString().slice(0, 16).replace("T", " ")),
    yellow(shortId(entry.threadId ?? entry.target ?? entry.id)),
    `${bold(printableLine(author.name))} ${printableLine(actionOf(entry))}`,
    ...(documentId === undefined ? [] : [cyan(place({ documentId }, session))]),
  ];
  const linesOf = (text: string | undefined, mark = ""): string[] => {
    if (!text) return [];
    const lines = isInFull ? printable(text).trimEnd().split("\n") : [excerpt(text, EXCERPT_LENGTH)];
    return lines.map((line) => mark + line);
  };
  const tags = [...(entry.tags ?? []).map((tag) => `+#${tag}`), ...(entry.untagged ?? []).map((tag) => `-#${tag}`)];
  const details = [
    ...(isInFull ? linesOf(quote, dim("│ ")) : []),
    ...(entry.deleted ? [dim("(deleted)")] : []),
    ...linesOf(body),
    ...linesOf(suggestion, "+ "),
    ...linesOf(tags.join(" ")),
  ];
  return [heading.join("  "), ...details.map((line) => `  ${line}`.trimEnd())];
}

function actionOf(entry: LogEntry): string {
  const { type, threadId, target = "" } = entry;
  const subject =
    threadId === undefined ? "a memory" : target === threadId ? "the comment" : `reply ${shortId(target)}`;
  const { action, verb } = tellingOf(type);
  return action?.(entry, subject) ?? verb;
}
