import { quoteOf } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import type { Message, Thread } from "../../model/thread.ts";
import { type Fields, REF_FIELD, toList } from "../fields.ts";
import { FILTER_FIELDS, type Filter, messageMatcher, selectThreads } from "../query/filter.ts";
import { MEMORY_FILTER_FIELDS, type MemoryFilter, selectMemories } from "../query/memories.ts";
import { resolveScope } from "../query/scope.ts";
import type { Entry } from "../query/search-rank.ts";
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

type Candidate = Entry & ({ memory: Memory } | { memory?: undefined; thread: Thread; message: Message });

const MAX_QUERY_LENGTH = 1000;
/** Parts two texts with a token that nobody searches for, so that no phrase is found across them. */
const APART = " \ufffc ";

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
    const { document, status = "all", kind, state, ready, tag, parent = "all" } = input;
    const scope = document === undefined ? undefined : await resolveScope(view, document);
    const replies = parent === "all" ? undefined : await list.run(draft, { parent, ref: input.ref });
    const only = replies && new Set(replies.map(({ id }) => id));
    const isForThreads = scope || only || status !== "all" || kind || state || ready || toList(tag).length > 0;
    const matches = messageMatcher(input);
    const messages = (await view.threads(scope?.logs)).flatMap((thread) =>
      [thread.root, ...thread.replies].flatMap((message) =>
        message && !message.deleted && matches(message) ? [messageCandidate(thread, message)] : [],
      ),
    );
    const memories = isForThreads ? [] : await selectMemories(view, input);
    const candidates = [...messages.filter(({ id }) => only?.has(id) ?? true), ...memories.map(memoryCandidate)];
    return findHits(view, candidates, input, { document, status, state, ready });
  },
};

export const memorySearch: Operation<MemorySearchInput, SearchHit[]> = {
  name: "memory search",
  summary: "Search the notes about the repository",
  fields: { ...QUERY_FIELDS, ...MEMORY_FILTER_FIELDS },
  async run(draft, input): Promise<SearchHit[]> {
    const view = await draft.at(input.ref);
    return findHits(view, (await selectMemories(view, input)).map(memoryCandidate), input, {});
  },
};

function messageCandidate(thread: Thread, message: Message): Candidate {
  const { event, body, suggestion } = message;
  const quote = message === thread.root && thread.placement ? quoteOf(thread.placement.anchor)?.exact : undefined;
  return {
    id: event.id,
    body: suggestion ? `${body}${APART}${suggestion}` : body,
    quote: quote ?? "",
    thread,
    message,
  };
}

function memoryCandidate(memory: Memory): Candidate {
  return { id: memory.id, body: [memory.summary, memory.details, memory.key].join(APART), quote: "", memory };
}

async function findHits(view: View, candidates: Candidate[], input: Query, filter: Filter): Promise<SearchHit[]> {
  const { excerptOf, rank } = await import("../query/search-rank.ts");
  const terms = await termsOf(toList(input.query).join(" "));
  const ranked = rank(candidates, terms);
  // Finding a passage can mean parsing its document, so only the threads that were hit are placed.
  const among = [...new Set(ranked.flatMap(({ entry }) => (entry.memory ? [] : [entry.thread])))];
  const placed = new Map((await selectThreads(view, filter, { among })).map((place) => [place.thread, place]));

  const hits: SearchHit[] = [];
  for (const { entry, score } of ranked) {
    if (hits.length + 1 > (input.limit ?? Infinity)) break;
    const subject = entry.memory ? { memory: entry.memory } : commentOf(entry.message, placed.get(entry.thread));
    if (!subject) continue;
    const type = entry.memory ? "memory" : entry.message.event.type;
    for (const [field, text] of textsOf(entry)) {
      const found = text ? excerptOf(text, terms) : undefined;
      if (!found) continue;
      hits.push({ id: entry.id, type, score, field, ...found, ...subject });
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

function commentOf(message: Message, placed: PlacedThread | undefined): { comment: Comment } | undefined {
  if (!placed) return undefined;
  const { event } = message;
  return { comment: event.type === "reply" ? presentReply(placed, { ...message, event }) : presentRoot(placed) };
}

function textsOf(candidate: Candidate): [SearchHit["field"], string | undefined][] {
  if (candidate.memory) return (["summary", "details", "key"] as const).map((name) => [name, candidate.memory[name]]);
  return [
    ["body", candidate.message.body],
    ["suggestion", candidate.message.suggestion],
    ["quote", candidate.quote],
  ];
}
