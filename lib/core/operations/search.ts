import { quoteOf } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import { type Fields, REF_FIELD, toList } from "../fields.ts";
import { FILTER_FIELDS, type Filter, messageMatcher, selectThreads } from "../query/filter.ts";
import { MEMORY_FILTER_FIELDS, type MemoryFilter, selectMemories } from "../query/memories.ts";
import { resolveScope } from "../query/scope.ts";
import type { Entry } from "../query/search-entries.ts";
import type { Term } from "../query/search-terms.ts";
import type { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import type { Memory } from "../results/memory.ts";
import { presentReply, presentRoot } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import { list } from "./list.ts";
import type { Operation } from "./operation.ts";

interface Query {
  /** Words that must all occur, each also as the start of a longer one, and `"phrases"`. */
  query: string | readonly string[];
  /** The most hits to give. By default, all. */
  limit?: number;
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
}

/** `status` is `all` by default. A condition that only threads can meet leaves the memories out. */
export interface SearchInput extends Query, Filter {
  /** A comment's id, for only the replies to it. `all` is the default. */
  parent?: string;
}

export interface MemorySearchInput extends Query, MemoryFilter {}

export interface SearchHit {
  /** Of the comment, reply or memory. */
  id: string;
  type: "comment" | "reply" | "memory";
  /** Higher is better. It compares only with the other hits of the same search. */
  score: number;
  /** Where the excerpt is from. */
  field: "body" | "suggestion" | "quote" | "summary" | "details" | "key";
  /** One line around the first match. */
  excerpt: string;
  /** The matches in the excerpt: in UTF-16 units from 0, end exclusive. */
  highlights: { start: number; end: number }[];
  /** Unless it is a memory. */
  comment?: Comment;
  memory?: Memory;
}

const MAX_QUERY_LENGTH = 1000;

const QUERY_FIELDS: Fields<Query> = {
  query: { type: "strings", required: true, aliases: ["words"], describe: 'Words that must all occur, and "phrases"' },
  limit: { type: "number", describe: "Give at most this many hits" },
  ref: REF_FIELD,
};

export const search: Operation<SearchInput, SearchHit[]> = {
  name: "search",
  summary: "Search comments, replies, quoted text and memories",
  fields: {
    ...QUERY_FIELDS,
    ...FILTER_FIELDS,
    status: { ...FILTER_FIELDS.status, describe: "Only threads of this status [default: all]" },
    parent: { type: "string", describe: "Only the replies to this comment [default: all]" },
  },
  async run(draft, input): Promise<SearchHit[]> {
    const view = await draft.at(input.ref);
    const { document, status = "all", author, kind, branch, run, state, ready, tag, parent = "all" } = input;
    const scope = document === undefined ? undefined : await resolveScope(view, document);
    const replies = parent === "all" ? undefined : await list.run(draft, { parent, ref: input.ref });
    const only = replies && new Set(replies.map(({ id }) => id));
    const isForThreads = scope || only || status !== "all" || kind || state || ready || toList(tag).length > 0;
    const { allEntries, entriesOf } = await import("../query/search-entries.ts");
    const isOfAll = !scope && toList(tag).length === 0 && (author ?? kind ?? branch ?? run) === undefined;
    const entries = isOfAll
      ? await allEntries(view)
      : entriesOf(await view.threads(scope?.logs), messageMatcher(input));
    const memories = isForThreads ? [] : await selectMemories(view, input);
    const messages = only ? entries.filter(([id]) => only.has(id)) : entries;
    return findHits(view, messages, memories, input, { document, status, state, ready });
  },
};

export const memorySearch: Operation<MemorySearchInput, SearchHit[]> = {
  name: "memory search",
  summary: "Search the notes about the repository",
  fields: { ...QUERY_FIELDS, ...MEMORY_FILTER_FIELDS },
  async run(draft, input): Promise<SearchHit[]> {
    const view = await draft.at(input.ref);
    return findHits(view, [], await selectMemories(view, input), input, {});
  },
};

async function findHits(
  view: View,
  messages: Entry[],
  memories: Memory[],
  input: Query,
  filter: Filter,
): Promise<SearchHit[]> {
  const [{ excerptOf, rank }, { memoryEntry }] = await Promise.all([
    import("../query/search-rank.ts"),
    import("../query/search-entries.ts"),
  ]);
  const terms = await termsOf(toList(input.query).join(" "));
  const memoryOf = new Map(memories.map((memory) => [memoryEntry(memory), memory]));
  const ranked = rank(messages.concat([...memoryOf.keys()]), terms);
  // Finding a passage can mean parsing its document, so only the threads that were hit are placed.
  const among = await view.threadsAmong(new Set(ranked.flatMap(({ entry: [, , , thread] }) => thread ?? [])));
  const placed = new Map((await selectThreads(view, filter, { among })).map((place) => [place.thread.id, place]));

  const hits: SearchHit[] = [];
  for (const { entry, score } of ranked) {
    if (hits.length + 1 > (input.limit ?? Infinity)) break;
    const [[id, , , thread = ""], memory] = [entry, memoryOf.get(entry)];
    const described = memory ? describeMemory(memory) : describeMessage(id, placed.get(thread));
    if (!described) continue;
    const { type, texts, ...subject } = described;
    for (const [field, text] of texts) {
      const found = text ? excerptOf(text, terms) : undefined;
      if (!found) continue;
      hits.push({ id, type, score, field, ...found, ...subject });
      break;
    }
  }
  return hits;
}

async function termsOf(query: string): Promise<Term[]> {
  if (query.length > MAX_QUERY_LENGTH)
    throw invalidInput(`the query is over the limit of ${MAX_QUERY_LENGTH} characters`, "Pick a few words of it.");
  const terms = (await import("../query/search-terms.ts")).parseQuery(query);
  if (terms.length === 0) throw invalidInput("the query is empty", "Give a word to look for.");
  return terms;
}

/** What was hit, with its texts in the order in which an excerpt is looked for. */
interface Described extends Pick<SearchHit, "type" | "comment" | "memory"> {
  texts: [field: SearchHit["field"], text: string | undefined][];
}

function describeMemory(memory: Memory): Described {
  const texts: Described["texts"] = (["summary", "details", "key"] as const).map((name) => [name, memory[name]]);
  return { type: "memory", memory, texts };
}

function describeMessage(id: string, placed: PlacedThread | undefined): Described | undefined {
  if (!placed) return undefined;
  const reply = placed.thread.replies.find(({ event }) => event.id === id);
  const comment = reply ? presentReply(placed, reply) : presentRoot(placed);
  const texts: Described["texts"] = [
    ["body", comment.body],
    ["suggestion", comment.suggestion],
    ["quote", quoteOf(comment)?.exact],
  ];
  return { type: reply ? "reply" : "comment", comment, texts };
}
