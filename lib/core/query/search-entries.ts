import { quoteOf } from "../../model/anchor.ts";
import { repeatedIn } from "../../model/collections.ts";
import type { Message, Thread } from "../../model/thread.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import type { Memory } from "../results/memory.ts";
import { searchForm } from "./search-terms.ts";

/**
 * Something that can be found: a comment, a reply or a memory. `body` is what its author wrote, and `quote` the passage
 * that it is about, both in `searchForm`.
 */
export type Entry = [id: string, body: string, quote: string, thread?: string];

/** Parts two texts with a token that nobody searches for, so that no phrase is found across them. */
const APART = " \ufffc ";

/** A log's threads, and their entries. Null if reading the log gives a warning. */
type LogEntries = [threads: string[], entries: Entry[]] | null;

const ENTRIES: Summary<LogEntries> = {
  name: "search",
  of(log): LogEntries {
    const threads = log.threads();
    return log.warnings.length > 0 ? null : [threads.map(({ id }) => id), entriesOf(threads)];
  },
};

export function memoryEntry({ id, summary, details, key }: Memory): Entry {
  return [id, searchForm([summary, details, key].join(APART)), ""];
}

export function entriesOf(threads: Iterable<Thread>, keep = (_message: Message) => true): Entry[] {
  const entries: Entry[] = [];
  for (const thread of threads) {
    for (const message of [thread.root, ...thread.replies]) {
      if (!message || message.deleted || !keep(message)) continue;
      const { event, body, suggestion } = message;
      const words = suggestion ? `${body}${APART}${suggestion}` : body;
      const quote = message === thread.root && thread.placement ? quoteOf(thread.placement.anchor) : undefined;
      entries.push([event.id, searchForm(words), searchForm(quote?.exact ?? ""), thread.id]);
    }
  }
  return entries;
}

/** Those of all a view's threads, without reading the logs that have not changed. */
export async function allEntries(view: View): Promise<Entry[]> {
  const summaries = await view.logs.summarize(ENTRIES);
  const split = repeatedIn(Array.from(summaries.values(), (summary) => summary?.[0] ?? []));
  // No summary knows a thread that lies in two logs, or what a draft is about to write.
  const unsummarized = [...summaries.keys()].filter((log) => !summaries.get(log));
  const threads = [...(await view.threadsAmong(split)), ...(await view.threads(unsummarized))];
  const read = new Map(threads.map((thread) => [thread.id, thread]));
  const known = [...summaries.values()].flatMap((summary) => summary?.[1] ?? []);
  return read.size === 0 ? known : known.filter((entry) => !read.has(entry[3] ?? "")).concat(entriesOf(read.values()));
}
