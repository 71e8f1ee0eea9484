import TinyQueue from "tinyqueue";
import { compareText } from "./collections.ts";

interface Sequenced {
  id: string;
  at: string;
  seen?: readonly string[];
}

interface Node<Item> {
  event: Item;
  time: number;
  /** The place in causal order, or -1 until that is known. */
  position: number;
  unplacedCauses: number;
  causes: Node<Item>[];
  effects: Node<Item>[];
}

function byClock(a: Node<Sequenced>, b: Node<Sequenced>): number {
  return a.time - b.time || compareText(a.event.id, b.event.id);
}

/** Which events of one thread saw which. Ids must be distinct. */
export class Causality<Item extends Sequenced> {
  /** Each event after all that it saw. The clock, then the id, only order events that did not see each other. */
  readonly ordered: Item[] = [];
  readonly #nodes = new Map<string, Node<Item>>();

  constructor(events: readonly Item[], root: Item | undefined) {
    for (const event of events) {
      const time = Date.parse(event.at);
      this.#nodes.set(event.id, { event, time, position: -1, unplacedCauses: 0, causes: [], effects: [] });
    }
    for (const node of this.#nodes.values()) {
      if (node.event === root) continue;
      const seen = (node.event.seen ?? []).filter((id) => id !== node.event.id && this.#nodes.has(id));
      // A cherry-pick can leave out what an event saw, but it still came after the thread's start.
      node.causes = this.#lookUp(seen.length === 0 && root ? [root.id] : seen);
      node.unplacedCauses = node.causes.length;
      for (const cause of node.causes) cause.effects.push(node);
    }
    this.#place();
  }

  /** Those of `events` that no other of them saw, in the order given. */
  newest<Some extends Item>(events: readonly Some[]): Some[] {
    if (events.length < 2) return [...events];
    const earliest = this.#lookUp(events.map(({ id }) => id)).reduce(
      (min, node) => Math.min(min, node.position),
      Infinity,
    );
    const seen = this.#reach(events, (node) => node.causes.filter((cause) => cause.position >= earliest));
    return events.filter((event) => !seen.has(event));
  }

  /** Those of `candidates` that neither saw nor were seen by any of `events`. */
  concurrentWith<Some extends Item>(events: readonly Item[], candidates: readonly Some[]): Some[] {
    const before = this.#reach(events, (node) => node.causes);
    const after = this.#reach(events, (node) => node.effects);
    return candidates.filter((event) => !before.has(event) && !after.has(event));
  }

  #place(): void {
    const nodes = [...this.#nodes.values()];
    const ready = new TinyQueue(
      nodes.filter((node) => node.unplacedCauses === 0),
      byClock,
    );
    let stuck: Node<Item>[] | undefined;
    while (this.ordered.length < nodes.length) {
      // Only a damaged log has a cycle in `seen`. It is broken at the earliest event still waiting.
      if (ready.length === 0) stuck ??= nodes.toSorted(byClock).reverse();
      const node = ready.pop() ?? stuck?.pop();
      if (!node || node.position >= 0) continue;
      node.causes = node.causes.filter((cause) => cause.position >= 0);
      node.effects = node.effects.filter((effect) => effect.position < 0);
      node.position = this.ordered.push(node.event) - 1;
      for (const effect of node.effects) if (--effect.unplacedCauses === 0) ready.push(effect);
    }
  }

  #reach(events: readonly Item[], step: (node: Node<Item>) => Node<Item>[]): Set<Item> {
    const reached = new Set<Item>();
    const waiting = this.#lookUp(events.map(({ id }) => id));
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      for (const next of step(node)) {
        if (reached.has(next.event)) continue;
        reached.add(next.event);
        waiting.push(next);
      }
    }
    return reached;
  }

  #lookUp(ids: readonly string[]): Node<Item>[] {
    return ids.map((id) => this.#nodes.get(id)).filter((node) => node !== undefined);
  }
}

/** What the effect of an event may ask of its thread. */
export type History = Pick<Causality<Sequenced>, "newest" | "concurrentWith">;
