import type { Comment, Conversation } from "../../core/results/comment.ts";
import { compareTimes } from "../../model/collections.ts";
import { app } from "./app.ts";
import { messagesOf } from "./filter.ts";
import { recall, remember } from "./storage.ts";
import { Store } from "./store.ts";

const MOST_MARKS = 5000;

/** A set that this browser keeps for one repository, and its tabs share. The oldest members go first. */
class Marks extends Store<{ all: ReadonlySet<string> }> {
  #key = "";

  constructor() {
    super({ all: new Set() });
  }

  restore(key: string): void {
    this.#key = key;
    const read = (): void => this.set({ all: new Set(recall(key)?.split("\0")) });
    read();
    addEventListener("storage", (event) => event.key === key && read());
  }

  change(members: readonly string[], isIn: boolean): void {
    if (members.every((member) => this.state.all.has(member) === isIn)) return;
    const others = [...this.state.all].filter((member) => !members.includes(member));
    const all = (isIn ? [...others, ...members] : others).slice(-MOST_MARKS);
    remember(this.#key, all.join("\0"));
    this.set({ all: new Set(all) });
  }
}

/** The files that have been viewed, and the messages that have been read. */
export const marks = { viewed: new Marks(), read: new Marks() };

export function restoreMarks(root: string): void {
  for (const [name, own] of Object.entries(marks)) own.restore(`margin:${name}:${root}`);
}

/** In a review: what others wrote after the reader's last word in the thread and last verdict, until it is read here. */
export function newMessages(thread: Conversation): Comment[] {
  const { changes, overview } = app.state;
  const me = overview?.author.id;
  if (!changes || me === undefined) return [];
  const reviewedAt = changes.verdicts.find(({ author }) => author.id === me)?.at ?? "";
  const messages = messagesOf(thread);
  return messages
    .slice(messages.findLastIndex(({ author }) => author.id === me) + 1)
    .filter(
      ({ id, createdAt, placeholder }) =>
        !placeholder && !marks.read.state.all.has(id) && compareTimes(createdAt, reviewedAt) > 0,
    );
}

export function markRead(threads: readonly Conversation[]): void {
  const ids = threads.flatMap(newMessages).map(({ id }) => id);
  marks.read.change(ids, true);
}
