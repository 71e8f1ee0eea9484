import type { Draft } from "../../core/write/draft.ts";
import { type MemoryEvent, type ThreadEvent, threadIdOf } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";

/** Every event that the repository has or is about to have, deleted comments included, so that none is added twice. */
export class Ledger {
  readonly #draft: Draft;
  readonly #threads = new Map<string, Thread>();
  /** By the id of each event. */
  readonly #threadIds = new Map<string, string>();

  private constructor(draft: Draft) {
    this.#draft = draft;
  }

  static async read(draft: Draft): Promise<Ledger> {
    const ledger = new Ledger(draft);
    for (const thread of await draft.threads()) {
      ledger.#threads.set(thread.id, thread);
      for (const { id } of thread.events) ledger.#threadIds.set(id, thread.id);
    }
    for (const { events } of await draft.logs.read([MEMORIES_LOG]))
      for (const event of events) ledger.#threadIds.set(event.id, threadIdOf(event));
    return ledger;
  }

  has(eventId: string): boolean {
    return this.#threadIds.has(eventId);
  }

  /** The thread of that id, or the one that holds that event. */
  threadWith(id: string): Thread | undefined {
    return this.#threads.get(this.#threadIds.get(id) ?? id);
  }

  /** Adds events of one thread. Returns those that were not there already. */
  add(log: string, events: readonly ThreadEvent[]): ThreadEvent[] {
    const fresh = [...new Map(events.map((event) => [event.id, event])).values()].filter(({ id }) => !this.has(id));
    if (!fresh[0]) return [];
    const id = threadIdOf(fresh[0]);
    for (const event of fresh) this.#threadIds.set(event.id, id);
    this.#threads.set(id, this.#draft.appendAll(log, id, fresh, this.#threads.get(id)));
    return fresh;
  }

  /** False if it was there already. */
  addMemory(event: MemoryEvent): boolean {
    if (this.has(event.id)) return false;
    this.#draft.appendToMemories(event);
    this.#threadIds.set(event.id, event.id);
    return true;
  }
}
