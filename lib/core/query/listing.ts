import { groupBy } from "../../model/collections.ts";
import { toSafeJson } from "../../model/json.ts";
import type { Thread } from "../../model/thread.ts";
import { View } from "../read/view.ts";
import { newIgnoreChecker, workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import { byRank, presentRoot, rankOf } from "../results/present.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Workspace } from "../workspace.ts";
import type { ThreadsInput } from "./filter.ts";
import { selectThreads } from "./filter.ts";
import { type Listing, type ListingCache, listingCache, type Row } from "./listing-cache.ts";

/** Small enough that a round's events are collected young, and large enough to share a git process among many logs. */
const BYTES_A_ROUND = 200 * 1024;

/** The JSON of each comment that `list` gives. */
export function listAsJson(workspace: Workspace, input: ThreadsInput): Promise<string[]> {
  return mapThreads(workspace, input, (placed) => toSafeJson(presentRoot(placed)), listingCache);
}

/**
 * What `convert` makes of each thread that a filter keeps, in document order, for a process that lists once. It reads a
 * few logs at a time and keeps only the results, which takes far less memory than holding every event.
 */
export async function mapThreads<Item>(
  workspace: Workspace,
  input: ThreadsInput,
  convert: (placed: PlacedThread) => Item,
  openCache?: (view: View, input: ThreadsInput) => ListingCache<Item> | undefined,
): Promise<Item[]> {
  const whole = await new View(workspace).at(input.ref);
  if (input.document !== undefined || input.ref !== undefined || input.ready)
    return (await selectThreads(whole, input)).map(convert);

  const list = async (view: View, among: readonly Thread[]): Promise<Row<Item>[]> =>
    (await selectThreads(view, input, { among })).map((placed) => ({ rank: rankOf(placed), item: convert(placed) }));
  // In the side layout, what a log adds also depends on the branches.
  const cache = whole.isSide() ? undefined : openCache?.(whole, input);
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
    const rows = groupBy(
      await list(
        view,
        logs.flatMap((log) => log.threads()),
      ),
      ({ rank }) => rank.log,
    );
    for (const [index, log] of logs.entries()) {
      const listing = { ids: log.threads().map(({ id }) => id), rows: rows.get(log.path) ?? [] };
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
  return [...listings.values()]
    .flatMap((listing) => listing?.rows.filter(({ rank }) => !last.has(rank.id)) ?? [])
    .concat(await list(view, [...last.values()]))
    .sort((a, b) => byRank(a.rank, b.rank))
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
