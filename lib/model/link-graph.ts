import { addTo, compareText } from "./collections.ts";
import { isVisible, type Thread } from "./thread.ts";

type Edges = ReadonlyMap<string, readonly string[]>;

/**
 * One cycle of `blocks` links for each knot of threads that block one another, open or not. A cycle starts at its
 * lowest id; each thread blocks the next, and the last blocks the first.
 */
export function findBlockingCycles(threads: readonly Thread[]): string[][] {
  const blocks = new Map<string, string[]>();
  const blockedBy = new Map<string, string[]>();
  for (const { id, links } of threads.filter(isVisible)) {
    const targets = links.filter(({ type }) => type === "blocks").map(({ target }) => target);
    if (targets.length > 0) blocks.set(id, targets.sort());
    for (const target of targets) addTo(blockedBy, target, id);
  }
  // Kosaraju's algorithm: against the edges, and last finished first, each walk covers exactly one knot.
  const assigned = new Set<string>();
  return finishingOrder(blocks, blocks.keys(), new Set())
    .reverse()
    .map((id) => shortestCycle(blocks, finishingOrder(blockedBy, [id], assigned)))
    .filter((cycle) => cycle.length > 0)
    .sort(([a = ""], [b = ""]) => compareText(a, b));
}

/** Depth first, without recursion: a chain of links can be longer than the call stack. */
function finishingOrder(edges: Edges, starts: Iterable<string>, visited: Set<string>): string[] {
  const finished: string[] = [];
  const steps = Array.from(starts, (id) => ({ id, isReturn: false }));
  for (let step = steps.pop(); step; step = steps.pop()) {
    if (step.isReturn) finished.push(step.id);
    if (visited.has(step.id)) continue;
    visited.add(step.id);
    steps.push({ id: step.id, isReturn: true });
    for (const id of edges.get(step.id) ?? []) steps.push({ id, isReturn: false });
  }
  return finished;
}

/** Empty for a knot of one thread that does not block itself. */
function shortestCycle(edges: Edges, knot: readonly string[]): string[] {
  const members = new Set(knot);
  const queue = knot.toSorted().slice(0, 1);
  const cameFrom = new Map<string, string>();
  for (const id of queue) {
    for (const next of edges.get(id) ?? []) {
      if (next === queue[0]) {
        const cycle = [id];
        for (let at = cameFrom.get(id); at !== undefined; at = cameFrom.get(at)) cycle.push(at);
        return cycle.reverse();
      }
      if (!members.has(next) || cameFrom.has(next)) continue;
      cameFrom.set(next, id);
      queue.push(next);
    }
  }
  return [];
}
