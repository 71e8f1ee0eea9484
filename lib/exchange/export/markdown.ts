import { type Comment, type Conversation, creditOf, passageOf } from "../../core/results/comment.ts";
import { fenced, literal, prefixLines } from "../../markdown/escape.ts";
import { groupBy } from "../../model/collections.ts";
import { shortId } from "../../model/rules.ts";
import { bodyOf, dayOf, marksOf, placeOf, titleOf } from "./labels.ts";

/** A report to read: a section for each document, and under it one for each thread. */
export function toMarkdown(threads: readonly Conversation[]): string {
  const sections = Array.from(
    groupBy(threads, ({ comment }) => comment.documentId),
    ([document, own]) => [`## ${literal(titleOf(document))}`, ...own.flatMap(threadSection)],
  );
  return `${["# Comments", ...(sections.length > 0 ? sections.flat() : ["No threads."])].join("\n\n")}\n`;
}

function threadSection(thread: Conversation): string[] {
  const { comment } = thread;
  const passage = passageOf(comment) ?? "";
  const title = [placeOf(comment), ...marksOf(comment), `\`${shortId(comment.id)}\``].join(" · ");
  return [`### ${title}`, ...(passage ? [fenced(passage)] : []), ...messages(thread)];
}

/** The blocks of a conversation. Each body is a quotation, which ends whatever fence or list it leaves open. */
export function messages({ comment, replies }: Conversation): string[] {
  const links = (comment.links ?? []).map(({ type, target }) => `- ${type} ${literal(target)}`);
  return [...[comment, ...replies].flatMap(message), ...(links.length > 0 ? [links.join("\n")] : [])];
}

function message(comment: Comment): string[] {
  const { tags, suggestion } = comment;
  const byline = [`**${literal(creditOf(comment)).trim()}**`, dayOf(comment), ...tags.map((tag) => literal(`#${tag}`))];
  const body = bodyOf(comment).trimEnd();
  return [
    byline.join(" · "),
    ...(body === "" ? [] : [prefixLines(body, "> ")]),
    ...(suggestion === undefined ? [] : [fenced(suggestion, "suggestion")]),
  ];
}
