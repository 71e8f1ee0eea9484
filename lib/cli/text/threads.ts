import { type Comment, type Conversation, creditOf, passageOf } from "../../core/results/comment.ts";
import { fateOf, lineOf, quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { formatLineRange, shortId } from "../../model/rules.ts";
import type { Session } from "../session.ts";
import { count, excerpt, when } from "./phrases.ts";
import { printable, printableLine } from "./style.ts";

/** How much of a thread to print: a listing cuts long passages and bodies short, and a diff only passages. */
type Depth = "brief" | "inline" | "full";

const ONE_LINE_LENGTH = 72;
const BRIEF = { passageLines: 3, passageWidth: 110, bodyLines: 12 };

/** `path:line`, which terminals turn into a link. Without a location, only the path. */
export function place(
  { documentId, location }: { documentId: string; location?: Comment["location"] },
  session: Session,
): string {
  if (documentId === WHOLE_BRANCH) return "the branch";
  const path = printableLine(session.pathFromHere(documentId));
  const line = lineOf(location);
  return line ? `${path}:${line}` : path;
}

/** One line that says what was done to a comment. */
export function confirmation(verb: string, comment: Comment, session: Session): string {
  const { yellow, cyan } = session.style;
  return `${verb} ${yellow(shortId(comment.id))} on ${cyan(place(comment, session))}`;
}

export function threadList(threads: readonly Conversation[], session: Session): string {
  const { bold, dim } = session.style;
  const sections = Array.from(
    groupBy(threads, ({ comment }) => comment.documentId),
    ([documentId, own]) => {
      const title = `${bold(place({ documentId }, session))}  ${dim(count(own.length, "thread"))}`;
      return [title, ...own.map((thread) => indent(threadLines(thread, session, "brief"), "  ").join("\n"))].join(
        "\n\n",
      );
    },
  );
  return sections.join("\n\n");
}

export function threadInFull(thread: Conversation, session: Session): string {
  return threadLines(thread, session, "full").join("\n");
}

/** The id, the place, the labels, the author and the start of the text. */
export function oneLine(comment: Comment, session: Session): string {
  const { bold, cyan, dim, yellow } = session.style;
  const { id, replyCount } = comment;
  const said = `${bold(printableLine(creditOf(comment)))}: ${gistOf(comment, ONE_LINE_LENGTH)}`;
  const replies = replyCount ? [dim(`(${count(replyCount, "reply", "replies")})`)] : [];
  return [yellow(shortId(id)), cyan(place(comment, session)), ...labelsOf(comment, session), said, ...replies].join(
    "  ",
  );
}

/** A comment's text as one printable line. */
export function gistOf(
  { body, placeholder, suggestion }: Pick<Comment, "body" | "placeholder" | "suggestion">,
  length: number,
): string {
  if (placeholder) return placeholder === "deleted" ? "(deleted)" : "(not on this branch)";
  return excerpt(body === "" && suggestion !== undefined ? `(suggests) ${suggestion}` : body, length);
}

/** Comments and replies one after the other, each as if it stood alone. */
export function flatList(comments: readonly Comment[], session: Session): string {
  const blocks = comments.map((comment) =>
    threadLines({ comment: { ...comment, parentId: undefined }, replies: [] }, session, "brief"),
  );
  return blocks.map((lines) => lines.join("\n")).join("\n\n");
}

function messageLines(comment: Comment, session: Session, depth: Depth): string[] {
  const { bold, dim, yellow } = session.style;
  if (comment.deletedBy) return [dim(`(deleted by ${printableLine(comment.deletedBy.name)})`)];
  if (comment.placeholder)
    return [dim(comment.placeholder === "deleted" ? "(deleted)" : "(this comment is not on this branch)")];
  const notes = [
    depth === "full" && comment.author.id !== comment.author.name && printableLine(comment.author.id),
    when(comment.createdAt),
    comment.editedBy ? `edited by ${printableLine(comment.editedBy.name)}` : comment.editedAt && "edited",
    comment.parentId && shortId(comment.id),
    ...(comment.parentId ? tagsOf(comment) : []),
  ];
  const rivals = (comment.concurrentEdits ?? []).flatMap(({ author, body }) => [
    yellow(`Edited at the same time by ${printableLine(author.name)}:`),
    ...indent(bodyLines(body, session, depth), "  "),
  ]);
  const byline = `${bold(printableLine(comment.author.name))}  ${dim(notes.filter(Boolean).join(" · "))}`;
  return [byline, ...indent([...bodyLines(comment.body, session, depth), ...rivals], "  ")];
}

/** `passage` takes the place of the quote. */
export function threadLines(
  { comment, replies }: Conversation,
  session: Session,
  depth: Depth,
  passage = passageLines(comment, session, depth),
): string[] {
  const gap = depth === "full" ? [""] : [];
  const messages = [comment, ...replies].flatMap((message) => [...gap, ...messageLines(message, session, depth)]);
  return [heading(comment, session), ...indent([...passage, ...messages], "  ")];
}

/** The place, the id and the labels, on one line. */
export function heading(comment: Comment, session: Session): string {
  const { cyan, yellow } = session.style;
  return [cyan(place(comment, session)), yellow(shortId(comment.id)), ...labelsOf(comment, session)].join("  ");
}

function labelsOf(comment: Comment, session: Session): string[] {
  const { green, red, yellow, dim } = session.style;
  const { status, closedBy, kind, removed } = comment;
  const labels = [
    status !== "open" && green(closedBy ? `${status} by ${printableLine(closedBy.name)}` : status),
    kind !== "comment" && kind,
    removed && red(`removed text, was line ${formatLineRange(removed.lines)}`),
    fateOf(comment) === "orphaned" && red("orphaned"),
    fateOf(comment) === "changed" && yellow("changed"),
    ...tagsOf(comment).map(dim),
  ];
  return labels.filter((label) => typeof label === "string");
}

function tagsOf({ tags }: Comment): string[] {
  return tags.map((tag) => `#${printableLine(tag)}`);
}

export function passageLines(comment: Comment, session: Session, depth: Depth): string[] {
  const { dim, red, green } = session.style;
  const { suggestion } = comment;
  const [then, passage] = [quoteOf(comment)?.exact, passageOf(comment)];
  if (then === undefined || passage === undefined) return [];
  const quoted = (text: string, mark = dim("│ ")): string[] => indent(cutPassage(text, depth), mark);
  const now = depth === "full" && fateOf(comment) === "changed" ? [dim("now"), ...quoted(passage)] : [];
  if (suggestion === undefined) return now.length > 0 ? [dim("then"), ...quoted(then), ...now] : quoted(passage);
  // A suggestion replaces the text that its author saw, whatever stands there now.
  return [...quoted(then, "- ").map(red), ...(suggestion === "" ? [] : quoted(suggestion, "+ ").map(green)), ...now];
}

function cutPassage(text: string, depth: Depth): string[] {
  const lines = printable(text).split("\n");
  if (depth === "full") return lines;
  const shown = lines.length > BRIEF.passageLines + 1 ? lines.slice(0, BRIEF.passageLines) : lines;
  const narrowed = shown.map((line) => (line.length > BRIEF.passageWidth ? excerpt(line, BRIEF.passageWidth) : line));
  return shown === lines ? narrowed : [...narrowed, `… ${count(lines.length - shown.length, "more line")}`];
}

function bodyLines(body: string, session: Session, depth: Depth): string[] {
  if (body === "") return [];
  const lines = printable(body).trimEnd().split("\n");
  if (depth !== "brief" || lines.length <= BRIEF.bodyLines + 1) return lines;
  return [
    ...lines.slice(0, BRIEF.bodyLines),
    session.style.dim(`… ${count(lines.length - BRIEF.bodyLines, "more line")}; see margin show`),
  ];
}

export function indent(lines: readonly string[], margin: string): string[] {
  return lines.map((line) => (line === "" ? margin.trimEnd() : margin + line));
}
