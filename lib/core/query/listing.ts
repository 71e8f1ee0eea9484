import { compareText, groupBy, repeatedIn } from "../../model/collections.ts";
import { toSafeJson } from "../../model/json.ts";
import type { Thread } from "../../model/thread.ts";
import { View } from "../read/view.ts";
import { newIgnoreChecker, workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Conversation } from "../results/comment.ts";
import { byRank, presentRoot, presentThread, type Rank, rankOf } from "../results/present.ts";
import { Grounds } from "../tracking/grounds.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Workspace } from "../workspace.ts";
import type { ThreadsInput } from "./filter.ts";
import { selectThreads } from "./filter.ts";
import { type Listing, listingCache, type Section } from "./listing-cache.ts";

/** Small enough that a round's events are collected young, and large enough to share a git process among many logs. */
const BYTES_A_ROUND = 200 * 1024;
/** Smaller items are joined, since copying them costs less than writing each by itself. */
const BYTES_A_WRITE = 24 * 1024;

/** What a listing gives for each thread. */
const FORMS = { comments: presentRoot, conversations: presentThread };

const COMMA = Buffer.from(",");

const toJsonItems = (values: unknown[]): Buffer => Buffer.from(toSafeJson(values)).subarray(1, -1);
const fromJsonItems = <Value>(item: Buffer): Value[] => JSON.parse(`[${item}]`);

function joinJsonItems(items: readonly Buffer[]): Buffer {
  return items.length === 1 && items[0] ? items[0] : Buffer.concat(items.flatMap((item) => [COMMA, item]).slice(1));
}

/** The comments that `list` gives. Each item is the JSON of one or more, with commas between them. */
export async function listAsJson(workspace: Workspace, input: ThreadsInput): Promise<Buffer[]> {
  const items = await listPacked(workspace, input, "comments");
  return inBatches(items, ({ length }) => length, BYTES_A_WRITE).map(joinJsonItems);
}

/** What `threads` gives. */
export async function listConversations(workspace: Workspace, input: ThreadsInput): Promise<Conversation[]> {
  return (await listPacked(workspace, input, "conversations")).flatMap(fromJsonItems<Conversation>);
}

/**
 * The threads that a filter keeps, in document order, for a process that lists once. It reads a few logs at a time and
 * keeps only their JSON, which takes far less memory than holding every event.
 */
async function listPacked(workspace: Workspace, input: ThreadsInput, form: keyof typeof FORMS): Promise<Buffer[]> {
  const present: (placed: PlacedThread) => unknown = FORMS[form];
  const toSections = (threads: readonly PlacedThread[]): Section[] =>
    Array.from(
      groupBy(threads, ({ document }) => document),
      ([document, own]) => ({ document, item: toJsonItems(own.map(present)), ranks: constant(own.map(rankOf)) }),
    );
  const whole = await new View(workspace).at(input.ref);
  if (input.document !== undefined || input.ref !== undefined || input.ready)
    return toSections(await selectThreads(whole, input)).map(({ item }) => item);

  const checker = newIgnoreChecker(workspace);
  const grounds = new Grounds(whole, checker);
  // In the side layout, what a log adds also depends on the branches.
  const cache = whole.isSide() ? undefined : listingCache(whole, form, input, grounds);
  /** Such views share the list of logs and what git ignores, and remember nothing else. */
  const forgetfulView = (warn: Workspace["warn"]): View => {
    const forgetful = { ...workspace, memory: new Map(), warn, progress: () => {} };
    const { logFiles } = whole.snapshot;
    const view = new View(forgetful, { ...workTreeSnapshot(forgetful, new Set(), checker), logFiles }, whole.isSide);
    if (cache) grounds.watch(view);
    return view;
  };
  const listings = (await cache?.read()) ?? new Map<string, Listing>();
  const rounds = inBatches(
    whole.logs.paths().filter((log) => !listings.has(log)),
    (log) => whole.logs.sizeOf(log),
    BYTES_A_ROUND,
  );
  // Looking for documents and passages in other files reads many files, which is done once for all rounds.
  const postponed = new Set<Thread>();
  const toSave = new Set<string>();
  for (const [round, paths] of rounds.entries()) {
    const view = Object.assign(forgetfulView(workspace.warn), rounds.length > 1 && { postponed });
    const logs = await view.logs.read(paths);
    const placed = await selectThreads(view, input, { among: logs.flatMap((log) => log.threads()) });
    const byLog = groupBy(
      placed.filter(({ thread }) => !postponed.has(thread)),
      ({ thread }) => thread.log,
    );
    for (const { path, threads, warnings } of logs) {
      listings.set(path, { ids: threads().map(({ id }) => id), sections: toSections(byLog.get(path) ?? []) });
      if (warnings.length === 0) toSave.add(path);
    }
    workspace.progress("Listing", round + 1, rounds.length);
  }

  // A round saw only a piece of a thread that lies in two logs.
  const split = repeatedIn(Array.from(listings.values(), ({ ids }) => ids));
  const view = forgetfulView(() => {});
  const joined = await view.threadsAmong(split);
  for (const { id, log } of postponed) if (split.has(id)) toSave.delete(log);
  const among = [...joined, ...[...postponed].filter(({ id }) => !split.has(id))];
  const last = groupBy(await selectThreads(view, input, { among }), ({ thread }) =>
    split.has(thread.id) ? undefined : thread.log,
  );
  const sections = toSections(last.get(undefined) ?? []);
  const finished = new Map<string, Listing>();
  for (const [log, { ids, sections: earlier }] of listings) {
    const late = last.get(log);
    const own = late ? inOrder([...earlier, ...toSections(late)]) : earlier;
    if (toSave.has(log)) finished.set(log, { ids, sections: own });
    if (split.size === 0 || !ids.some((id) => split.has(id))) sections.push(...own);
    else for (const one of own.flatMap(oneEach)) if (!split.has(one.rank.id)) sections.push(one);
  }
  cache?.save(finished);
  return inOrder(sections).map(({ item }) => item);
}

/** A closure made in `toSections` would keep its threads alive. */
function constant<Value>(value: Value): () => Value {
  return () => value;
}

function oneEach({ document, item, ranks }: Section): (Section & { rank: Rank })[] {
  const values = fromJsonItems(item);
  return ranks().map((rank, index) => ({ document, item: toJsonItems([values[index]]), ranks: () => [rank], rank }));
}

/** One section for each document. Most have only one, which is in order already. */
function inOrder(sections: readonly Section[]): Section[] {
  return [...groupBy(sections, ({ document }) => document)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([document, own]) => {
      if (own.length === 1) return own;
      const threads = own.flatMap(oneEach).sort((a, b) => byRank(a.rank, b.rank));
      const item = joinJsonItems(threads.map((one) => one.item));
      return { document, item, ranks: constant(threads.map(({ rank }) => rank)) };
    });
}

/** A batch ends with the item that takes it to `limit`. */
function inBatches<Item>(items: readonly Item[], sizeOf: (item: Item) => number, limit: number): Item[][] {
  const batches: Item[][] = [];
  let room = 0;
  for (const item of items) {
    if (room <= 0) {
      batches.push([]);
      room = limit;
    }
    batches.at(-1)?.push(item);
    room -= sizeOf(item);
  }
  return batches;
}
