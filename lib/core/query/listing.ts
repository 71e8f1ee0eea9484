import { compareText, groupBy } from "../../model/collections.ts";
import { toSafeJson } from "../../model/json.ts";
import type { Thread } from "../../model/thread.ts";
import { View } from "../read/view.ts";
import { newIgnoreChecker, workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Conversation } from "../results/comment.ts";
import { byRank, presentRoot, presentThread, type Rank, rankOf } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Workspace } from "../workspace.ts";
import type { ThreadsInput } from "./filter.ts";
import { selectThreads } from "./filter.ts";
import { type Listing, type ListingCache, listingCache, type Section } from "./listing-cache.ts";

/** Small enough that a round's events are collected young, and large enough to share a git process among many logs. */
const BYTES_A_ROUND = 200 * 1024;

/** How a listing holds threads: many in one item. */
interface Packing<Item> {
  pack(threads: readonly PlacedThread[]): Item;
  /** An item for each thread. */
  unpack(item: Item): Item[];
  openCache?(view: View, input: ThreadsInput): ListingCache<Item> | undefined;
}

const toJsonItems = (values: unknown[]): Buffer => Buffer.from(toSafeJson(values)).subarray(1, -1);

/** The comments that `list` gives. Each item is the JSON of one or more, with commas between them. */
export function listAsJson(workspace: Workspace, input: ThreadsInput): Promise<Buffer[]> {
  return listPacked(workspace, input, {
    pack: (threads) => toJsonItems(threads.map(presentRoot)),
    unpack: (item) => Array.from(JSON.parse(`[${item}]`), (comment) => toJsonItems([comment])),
    openCache: listingCache,
  });
}

/** What `threads` gives. */
export async function listConversations(workspace: Workspace, input: ThreadsInput): Promise<Conversation[]> {
  const items = await listPacked<Conversation[]>(workspace, input, {
    pack: (threads) => threads.map(presentThread),
    unpack: (item) => item.map((conversation) => [conversation]),
  });
  return items.flat();
}

/**
 * The threads that a filter keeps, in document order, for a process that lists once. It reads a few logs at a time and
 * keeps only the packed results, which takes far less memory than holding every event.
 */
async function listPacked<Item>(workspace: Workspace, input: ThreadsInput, packing: Packing<Item>): Promise<Item[]> {
  const toSections = (threads: readonly PlacedThread[]): Section<Item>[] =>
    Array.from(
      groupBy(threads, ({ document }) => document),
      ([document, own]) => ({ document, item: packing.pack(own), ranks: constant(own.map(rankOf)) }),
    );
  const whole = await new View(workspace).at(input.ref);
  if (input.document !== undefined || input.ref !== undefined || input.ready)
    return toSections(await selectThreads(whole, input)).map(({ item }) => item);

  // In the side layout, what a log adds also depends on the branches.
  const cache = whole.isSide() ? undefined : packing.openCache?.(whole, input);
  const listings = new Map(whole.logs.paths().map((log) => [log, cache?.read(log)]));
  const rounds = inRounds(
    whole,
    [...listings.keys()].filter((log) => !listings.get(log)),
  );
  const forgetfulView = forgetfulViews(whole);
  // Looking for passages in other files reads many files, which is done once for all rounds.
  const postponed = new Set<Thread>();
  for (const [round, paths] of rounds.entries()) {
    const view = Object.assign(forgetfulView(workspace.warn), { postponed });
    const logs = await view.logs.read(paths);
    const savers = await Promise.all(logs.map((log) => cache?.saverFor(view, log)));
    const placed = await selectThreads(view, input, { among: logs.flatMap((log) => log.threads()) });
    const byLog = groupBy(
      placed.filter(({ thread }) => !postponed.has(thread)),
      ({ thread }) => thread.log,
    );
    for (const [index, log] of logs.entries()) {
      const listing = { ids: log.threads().map(({ id }) => id), sections: toSections(byLog.get(log.path) ?? []) };
      listings.set(log.path, listing);
      savers[index]?.(listing);
    }
    workspace.progress("Listing", round + 1, rounds.length);
  }

  // A round saw only a piece of a thread that lies in two logs.
  const split = findSplit(listings);
  const view = forgetfulView(() => {});
  const joined = (await view.threads([...new Set(split.values())])).filter(({ id }) => split.has(id));
  const last = new Map([...postponed, ...joined].map((thread) => [thread.id, thread]));
  const sections = [...listings.values()].flatMap((listing) => {
    const { ids = [], sections = [] } = listing ?? {};
    if (split.size === 0 || !ids.some((id) => split.has(id))) return sections;
    return sections.flatMap((section) => oneEach(section, packing)).filter(({ rank }) => !split.has(rank.id));
  });
  return inOrder(sections.concat(toSections(await selectThreads(view, input, { among: [...last.values()] }))), packing);
}

/** A closure made in `toSections` would keep its threads alive. */
function constant<Value>(value: Value): () => Value {
  return () => value;
}

function oneEach<Item>(section: Section<Item>, { unpack }: Packing<Item>): (Section<Item> & { rank: Rank })[] {
  const items = unpack(section.item);
  return section
    .ranks()
    .map((rank, index) => ({ document: rank.document, item: items[index] as Item, ranks: () => [rank], rank }));
}

/** Most documents have one section, which is in order already. */
function inOrder<Item>(sections: readonly Section<Item>[], packing: Packing<Item>): Item[] {
  return [...groupBy(sections, ({ document }) => document)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, own]): Section<Item>[] =>
      own.length === 1 ? own : own.flatMap((one) => oneEach(one, packing)).sort((a, b) => byRank(a.rank, b.rank)),
    )
    .map(({ item }) => item);
}

/** The threads that are in more than one log, each with one of those. */
function findSplit(listings: ReadonlyMap<string, Listing<unknown> | undefined>): Map<string, string> {
  const [met, split] = [new Set<string>(), new Map<string, string>()];
  for (const [log, listing] of listings)
    for (const id of listing?.ids ?? []) met.has(id) ? split.set(id, log) : met.add(id);
  return split;
}

/** Makes views that share the list of logs and what git ignores, and remember nothing else. */
function forgetfulViews({ workspace, snapshot }: View): (warn: Workspace["warn"]) => View {
  const checker = newIgnoreChecker(workspace);
  return (warn) => {
    const forgetful = { ...workspace, memory: new Map(), warn, progress: () => {} };
    return new View(forgetful, { ...workTreeSnapshot(forgetful, new Set(), checker), logFiles: snapshot.logFiles });
  };
}

function inRounds({ logs }: View, paths: readonly string[]): string[][] {
  const rounds: string[][] = [];
  let room = 0;
  for (const path of paths) {
    if (room <= 0) {
      rounds.push([]);
      room = BYTES_A_ROUND;
    }
    rounds.at(-1)?.push(path);
    room -= logs.sizeOf(path);
  }
  return rounds;
}
