import type { Comment, Conversation } from "../../core/results/comment.ts";
import { fateOf } from "../../model/anchor.ts";

/** A thread on removed lines is no orphan, although it has no place in the new text either. */
export function isOrphan(comment: Comment): boolean {
  return fateOf(comment) === "orphaned";
}

const TABS = {
  Open: ({ status }) => status === "open",
  Resolved: ({ status }) => status !== "open",
  Orphaned: (comment) => comment.status === "open" && isOrphan(comment),
  All: () => true,
} satisfies Record<string, (comment: Comment) => boolean>;

export type Tab = keyof typeof TABS;

export const TAB_NAMES = Object.keys(TABS) as Tab[];

/** An empty author or tag matches every thread. */
export interface Filter {
  tab: Tab;
  author: string;
  tag: string;
}

export const EVERY_OPEN_THREAD: Filter = { tab: "Open", author: "", tag: "" };

export function messagesOf({ comment, replies }: Conversation): Comment[] {
  return [comment, ...replies];
}

/** Someone who replied counts as an author of the thread. */
export function passes(thread: Conversation, { tab, author, tag }: Filter): boolean {
  const messages = messagesOf(thread);
  return (
    TABS[tab](thread.comment) &&
    (author === "" || messages.some((message) => message.author.id === author)) &&
    (tag === "" || messages.some(({ tags }) => tags.includes(tag)))
  );
}

/** What was typed to find a file, for `hasEveryWord`. */
export function wordsOf(query: string): string[] {
  return foldCase(query).trim().split(/\s+/);
}

export function hasEveryWord(path: string, words: readonly string[]): boolean {
  const folded = foldCase(path);
  return words.every((word) => folded.includes(word));
}

function foldCase(text: string): string {
  return text.normalize("NFC").toLowerCase();
}
