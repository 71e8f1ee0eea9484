import { addTo, compareText } from "../../model/collections.ts";
import type { LinkType } from "../../model/events.ts";
import { isId } from "../../model/rules.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";

/** A link, seen from its target. */
interface IncomingLink {
  type: LinkType;
  source: Thread;
}

const LINK_TARGETS: Summary = {
  name: "link-targets",
  of({ events }): string {
    const targets = events.flatMap((event) => (event.type === "link" && isId(event.target) ? [event.target] : []));
    return [...new Set(targets)].join(" ");
  },
};

/** A batch asks for each of its operations, and gathering every link each time would be quadratic. */
const ofDrafts = new WeakMap<View, IncomingLinks>();

/** Finds the links to a thread. A link is stored with its source, so only the logs that name the target are read. */
export class IncomingLinks {
  readonly #view: View;
  readonly #logsByTarget = new Map<string, string[]>();
  readonly #links = new Map<string, IncomingLink[]>();
  readonly #readLogs = new Set<string>();
  readonly #sources = new Map<string, Thread>();
  #touches: number;

  private constructor(view: View) {
    this.#view = view;
    this.#touches = view.touched().length;
  }

  static async of(view: View): Promise<IncomingLinks> {
    const earlier = ofDrafts.get(view);
    if (earlier) return earlier.#catchUp();
    const incoming = new IncomingLinks(view);
    for (const [log, targets] of await view.logs.summarize(LINK_TARGETS))
      if (targets !== "") for (const target of targets.split(" ")) addTo(incoming.#logsByTarget, target, log);
    // No summary knows of the links that a draft is about to write.
    await incoming.#read([]);
    if (incoming.#touches > 0) ofDrafts.set(view, incoming);
    return incoming;
  }

  /** In the order of their sources' ids. */
  async to(id: string): Promise<IncomingLink[]> {
    const unread = this.#logsByTarget.get(id)?.filter((log) => !this.#readLogs.has(log)) ?? [];
    if (unread.length > 0) await this.#read(unread);
    return this.#links.get(id)?.toSorted((a, b) => compareText(a.source.id, b.source.id)) ?? [];
  }

  async openBlockers(id: string): Promise<Thread[]> {
    return (await this.#blockers(id)).filter(({ status }) => status === "open");
  }

  /** The threads that block `id`, those that block them, and so on: each once, nearest first, with what it blocks. */
  async allBlockers(id: string): Promise<Map<string, { thread: Thread; blocks: string }>> {
    const found = new Map<string, { thread: Thread; blocks: string }>();
    const queue = [id];
    for (const blocks of queue) {
      for (const thread of await this.#blockers(blocks)) {
        if (thread.id === id || found.has(thread.id)) continue;
        found.set(thread.id, { thread, blocks });
        queue.push(thread.id);
      }
    }
    return found;
  }

  async #blockers(id: string): Promise<Thread[]> {
    return (await this.to(id)).filter(({ type }) => type === "blocks").map(({ source }) => source);
  }

  async #read(logs: readonly string[]): Promise<void> {
    for (const log of logs) this.#readLogs.add(log);
    for (const source of await this.#view.threads(logs)) this.#add(source);
  }

  async #catchUp(): Promise<this> {
    for (const id of new Set(this.#view.touched().slice(this.#touches))) {
      for (const { target } of this.#sources.get(id)?.links ?? [])
        this.#links.set(target, this.#links.get(target)?.filter(({ source }) => source.id !== id) ?? []);
      this.#sources.delete(id);
      for (const source of await this.#view.threadsWithId(id)) this.#add(source);
    }
    this.#touches = this.#view.touched().length;
    return this;
  }

  #add(source: Thread): void {
    if (source.links.length === 0 || !isVisible(source) || this.#sources.has(source.id)) return;
    this.#sources.set(source.id, source);
    for (const { type, target } of source.links) addTo(this.#links, target, { type, source });
  }
}
