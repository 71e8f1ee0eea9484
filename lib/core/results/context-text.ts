import { codeSpan } from "../../markdown/escape.ts";
import { quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { count } from "../../model/phrases.ts";
import { printable } from "../../model/printable.ts";
import { isId } from "../../model/rules.ts";
import { firstIndex } from "../../text/offsets.ts";
import { type Comment, type Conversation, passageOf } from "./comment.ts";
import type { Memory } from "./memory.ts";
import { shortenTexts } from "./shorten.ts";

interface ContextThread extends Conversation {
  /** The ids of the open threads that block it, and the URIs of the tasks elsewhere that are not known to be closed. */
  blockedBy: string[];
  /** It was too long for its share of `maxChars`, so its texts are cut and only its last replies are given. */
  abridged?: true;
}

export interface Context {
  /** In document order. */
  threads: ContextThread[];
  /** Empty unless they were asked for. */
  memories: Memory[];
  /** How many were left out to keep within `maxChars`. */
  omitted: { threads: number; memories: number };
}

/** Where not all fits, no thread gets more than this part of the room, or one long one would hide all the others. */
const LARGEST_SHARE = 1 / 4;
const SHORTEST_TEXT = 200;
const REPLIES_KEPT = 3;
/** About what a message takes besides its text. */
const MESSAGE_OVERHEAD = 30;

/** As much of the context, memories first, as `render` can put in `maxChars`. The text exceeds that only if even an empty context does. */
export function cutToFit(
  whole: Context,
  render: (context: Context) => string,
  maxChars: number = Infinity,
): { kept: Context; text: string } {
  const text = render(whole);
  if (text.length <= maxChars) return { kept: whole, text };
  const share = Math.max(SHORTEST_TEXT, maxChars * LARGEST_SHARE);
  const [allMemories, allThreads] = [
    shortenTexts(whole.memories, share),
    whole.threads.map((one) => abridge(one, share)),
  ];
  const keep = (items: number): Context => {
    const memories = allMemories.slice(0, items);
    const threads = allThreads.slice(0, items - memories.length);
    const omitted = {
      threads: whole.threads.length - threads.length,
      memories: whole.memories.length - memories.length,
    };
    return { threads, memories, omitted };
  };
  const tooMany = firstIndex(
    whole.memories.length + whole.threads.length + 1,
    (items) => render(keep(items)).length > maxChars,
  );
  const kept = keep(Math.max(0, tooMany - 1));
  return { kept, text: render(kept) };
}

function abridge(thread: ContextThread, share: number): ContextThread {
  const { comment, replies } = thread;
  const texts = [passageOf(comment), comment.suggestion, ...[comment, ...replies].map(({ body }) => body)];
  const length = texts.reduce((sum, text = "") => sum + text.length, replies.length * MESSAGE_OVERHEAD);
  if (length <= share) return thread;
  const kept = replies.slice(-REPLIES_KEPT);
  const each = Math.max(SHORTEST_TEXT, Math.floor(share / (kept.length + 3)));
  return { ...shortenTexts({ ...thread, replies: kept }, each), abridged: true };
}

/** One sentence, or nothing if nothing was left out. */
export function describeOmitted({ omitted: { threads, memories } }: Context): string {
  const parts = [threads > 0 && count(threads, "thread"), memories > 0 && count(memories, "memory", "memories")].filter(
    Boolean,
  );
  return parts.length === 0 ? "" : `Left out for length: ${parts.join(" and ")}.`;
}

/** Passages and words alone, without ids or places. */
export function toCompact({ threads }: Context): { text: string; thread: { author: string; comment: string }[] }[] {
  return threads.map(({ comment, replies }) => ({
    text: passageOf(comment) ?? "",
    thread: [comment, ...replies]
      .filter(({ placeholder }) => !placeholder)
      .map(({ author, body, suggestion }) => ({
        author: author.name,
        comment: suggestion === undefined ? body : `${body}\n${proposalLabel(suggestion)} ${suggestion}`.trim(),
      })),
  }));
}

/** Whatever users wrote is in an indented block or a code span, so it cannot pass for one of margin's own lines. */
export function toMarkdown(context: Context): string {
  const { threads, memories, omitted } = context;
  const paragraphs = [
    ...(memories.length > 0 ? ["# Notes about this repository", ...memories.flatMap(memoryParagraphs)] : []),
    ...(threads.length > 0 ? ["# Review threads", ...threads.flatMap(threadParagraphs)] : []),
    threads.length + omitted.threads === 0 ? "No threads." : "",
    describeOmitted(context),
  ];
  return `${paragraphs.filter(Boolean).join("\n\n")}\n`;
}

function memoryParagraphs({ id, key, author, summary, details }: Memory): string[] {
  return [
    `## Memory ${id}${key === undefined ? "" : ` about ${codeSpan(key)}`}`,
    `${codeSpan(author.name)} noted:`,
    block(details ? `${summary}\n\n${details}` : summary),
  ];
}

function threadParagraphs({ comment, replies, blockedBy, abridged }: ContextThread): string[] {
  const { id, status, kind, tags, links = [] } = comment;
  const facts = [
    status !== "open" && `Status: ${status}.`,
    kind !== "comment" && `Kind: ${kind}.`,
    tags.length > 0 && `Tags: ${tags.map(codeSpan).join(", ")}.`,
    blockedBy.length > 0 && `Blocked by: ${blockedBy.map((one) => (isId(one) ? one : codeSpan(one))).join(", ")}.`,
    links.length > 0 && `Links: ${links.map(({ type, target }) => `${type} ${codeSpan(target)}`).join(", ")}.`,
    abridged && `Shortened, with ${replies.length} of ${comment.replyCount} replies: show this thread for all of it.`,
  ];
  return [
    `## Thread ${id} at ${codeSpan(placeOf(comment))}`,
    facts.filter(Boolean).join(" "),
    ...passageParagraphs(comment),
    ...[comment, ...replies].flatMap(messageParagraphs),
  ];
}

function placeOf({ documentId, location }: Comment): string {
  if (!location?.start) return location?.near ? `${documentId}:${location.near.line}` : documentId;
  return `${documentId}:${[...new Set([location.start.line, location.end.line])].join("-")}`;
}

function passageParagraphs(comment: Comment): string[] {
  const { location, removed } = comment;
  const then = quoteOf(comment)?.exact;
  if (comment.documentId === WHOLE_BRANCH) return ["On the branch as a whole."];
  if (then === undefined) return [location ? "Orphaned: the document is gone." : "On the whole document."];
  if (removed)
    return [`On text that was removed, from line ${removed.lines[0]} of commit ${removed.commit}:`, block(then)];
  if (location?.near)
    return [
      `Orphaned: this passage is no longer in the document. It was near line ${location.near.line}:`,
      block(then),
    ];
  if (!location?.start) return ["Orphaned: this passage is no longer in the document:", block(then)];
  if (location.state === "exact") return ["Passage:", block(location.text)];
  return ["Passage, when the comment was written:", block(then), "It has changed to:", block(location.text)];
}

function messageParagraphs({
  author,
  editedBy,
  body,
  parentId,
  placeholder,
  suggestion,
  concurrentEdits = [],
}: Comment): string[] {
  if (placeholder) return [`The first comment ${placeholder === "deleted" ? "was deleted" : "is not on this branch"}.`];
  return [
    `${codeSpan(author.name)} ${parentId ? "replied" : "wrote"}${editedBy ? `, and ${codeSpan(editedBy.name)} edited it` : ""}:`,
    block(body),
    ...concurrentEdits.flatMap((edit) => [
      `${codeSpan(edit.author.name)} edited that at the same time:`,
      block(edit.body),
    ]),
    ...(suggestion === undefined ? [] : [proposalLabel(suggestion), block(suggestion)]),
  ];
}

function proposalLabel(suggestion: string): string {
  return suggestion === "" ? "Suggested: delete the passage." : "Suggested replacement:";
}

/** Unlike a fence, an indent has no closing line that the text could imitate. */
function block(text: string): string {
  return printable(text)
    .replace(/^(?=.)/gm, "    ")
    .trimEnd();
}
