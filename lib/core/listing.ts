import { addTo } from "../model/collections.ts";
import type { Thread } from "../model/thread.ts";
import { logOfFile } from "../store/log-paths.ts";
import { selectThreads } from "./filter.ts";
import type { ThreadsInput } from "./operations/list.ts";
import type { PlacedThread } from "./placing.ts";
import { byRank, type Rank, rankOf } from "./present.ts";
import type { Snapshot } from "./snapshot.ts";
import { View } from "./view.ts";
import { workTreeSnapshot } from "./work-tree-snapshot.ts";
import type { Workspace } from "./workspace.ts";

/** Small enough that a round's events are collected young, and large enough to share a git process among many logs. */
const BYTES_A_ROUND = 400 * 1024;

/**
 * What `convert` makes of each thread that a filter keeps, in document order, for a process that lists once. It reads a
 * few logs at a time and keeps only the results, which takes far less memory than holding every event, and less time.
 */
export async function mapThreads<Item>(
  workspace: Workspace,
  input: ThreadsInput,
  convert: (placed: PlacedThread) => Item,
): Promise<Item[]> {
  const whole = await new View(workspace).at(input.ref);
  if (input.document !== undefined || input.ref !== undefined || input.ready)
    return (await selectThreads(whole, input)).map(convert);

  const list = async (view: View, among: readonly Thread[]): Promise<{ rank: Rank; item: Item }[]> =>
    (await selectThreads(view, input, { among })).map((placed) => ({ rank: rankOf(placed), item: convert(placed) }));
  const rounds = inRounds(whole.snapshot);
  const roundOf = new Map<string, number>();
  const twins = new Map<string, number[]>();
  const listed: { rank: Rank; item: Item }[][] = [];
  for (const [round, logs] of rounds.entries()) {
    const view = forgetfulView(whole, workspace.warn);
    const threads = await view.threads(logs);
    for (const { id } of threads) {
      const earlier = roundOf.get(id);
      if (earlier !== undefined) for (const one of [earlier, round]) addTo(twins, id, one);
      roundOf.set(id, round);
    }
    listed.push(await list(view, threads));
    workspace.progress("Listing", round + 1, rounds.length);
  }

  // A thread that lies in two logs has to be folded from both at once.
  const view = forgetfulView(whole, () => {});
  const joined = await view.threads([...new Set([...twins.values()].flat())].flatMap((round) => rounds[round] ?? []));
  return listed
    .flat()
    .filter(({ rank }) => !twins.has(rank.id))
    .concat(
      await list(
        view,
        joined.filter(({ id }) => twins.has(id)),
      ),
    )
    .sort((a, b) => byRank(a.rank, b.rank))
    .map(({ item }) => item);
}

function forgetfulView({ workspace, snapshot }: View, warn: Workspace["warn"]): View {
  const forgetful = { ...workspace, memory: new Map(), warn, progress: () => {} };
  return new View(forgetful, { ...workTreeSnapshot(forgetful), logFiles: snapshot.logFiles });
}

function inRounds(snapshot: Snapshot): string[][] {
  const sizes = new Map<string, number>();
  for (const { path, size } of snapshot.logFiles())
    sizes.set(logOfFile(path), size + (sizes.get(logOfFile(path)) ?? 0));
  const rounds: string[][] = [];
  let room = 0;
  for (const [log, size] of sizes) {
    if (room <= 0) {
      rounds.push([]);
      room = BYTES_A_ROUND;
    }
    rounds.at(-1)?.push(log);
    room -= size;
  }
  return rounds;
}
