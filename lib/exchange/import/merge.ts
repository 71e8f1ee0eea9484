import { placeThreads } from "../../core/tracking/placing.ts";
import type { Draft } from "../../core/write/draft.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import type { ThreadEvent } from "../../model/events.ts";
import { exceeds, formatSize, LIMITS } from "../../model/limits.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { branchAsDocument } from "../../store/log-paths.ts";
import type { Commits } from "../common/commits.ts";
import { anchorComment } from "./anchoring.ts";
import type { DocumentMap, Refusal } from "./documents.ts";
import { Continuation, eventIdOf, toCommentEvent, toMemoryEvent } from "./events.ts";
import type { Ledger } from "./ledger.ts";
import type { ImportFormat } from "./request.ts";
import type { Source, SourceComment, SourceMemory } from "./source.ts";
import type { Tally } from "./tally.ts";
import { type SourceThread, toThreads } from "./threading.ts";

interface Surroundings {
  draft: Draft;
  ledger: Ledger;
  documents: DocumentMap;
  commits: Commits;
}

/** A thread that this import began. */
interface Arrival {
  root: SourceComment;
  document: string;
  problem?: string;
}

const TOO_LONG = `it is over the limit of ${formatSize(LIMITS.body)} for a body`;
const DELETED: Refusal = { reason: "it was deleted in the source" };

/** Adds to the draft what one source has and the repository lacks. */
export class Merge {
  readonly #around: Surroundings;
  readonly #system: ImportFormat;
  readonly #tally: Tally;
  readonly #arrivals = new Map<string, Arrival>();

  constructor(surroundings: Surroundings, system: ImportFormat, tally: Tally) {
    this.#around = surroundings;
    this.#system = system;
    this.#tally = tally;
  }

  async run({ comments, isOrdered = false, memories = [], skipped = [] }: Source): Promise<void> {
    for (const { id, ...refusal } of skipped) this.#tally.skip(id, refusal);
    for (const memory of memories) this.#addMemory(memory);
    const threads = toThreads(this.#distinct(comments), isOrdered, (comment) => this.#threadAbove(comment));
    for (const [index, thread] of threads.entries()) {
      await this.#addThread(thread);
      this.#around.draft.workspace.progress("Importing", index + 1, threads.length);
    }
    // A link may lead to a thread further down the file.
    for (const thread of threads) this.#addLinks(thread);
    await this.#settle();
  }

  #distinct(comments: readonly SourceComment[]): SourceComment[] {
    const byId = new Map<string, SourceComment>();
    for (const comment of comments) {
      const first = byId.get(comment.id);
      if (!first) byId.set(comment.id, comment);
      else if (first.body === comment.body) this.#tally.count("alreadyPresent");
      else this.#tally.skip(comment.id, { reason: "another comment in the file has the same id" });
    }
    return [...byId.values()];
  }

  #threadAbove({ id, ancestors = [] }: SourceComment): string {
    const ids = [...ancestors, id].map((sourceId) => eventIdOf(this.#system, sourceId));
    return ids.map((known) => this.#around.ledger.threadWith(known)).find(Boolean)?.id ?? ids[0] ?? id;
  }

  #addMemory(memory: SourceMemory): void {
    const event = memory.event ?? toMemoryEvent(this.#system, memory);
    if (exceeds(memory.body, LIMITS.body) || exceeds(memory.details ?? "", LIMITS.body))
      this.#tally.skip(memory.id, { reason: TOO_LONG });
    else this.#tally.count(this.#around.ledger.addMemory(event) ? "imported" : "alreadyPresent");
  }

  async #addThread({ id, root, replies }: SourceThread): Promise<void> {
    const { ledger, documents } = this.#around;
    const members = root ? [root, ...replies] : replies;
    const known = new Set(members.filter((comment) => ledger.has(eventIdOf(this.#system, comment.id))));
    const stored = ledger.threadWith(id);
    const first = root ?? replies.find(({ document }) => document);
    const document = stored?.root ? undefined : first && (await documents.documentOf(first));
    const log = stored?.log ?? (typeof document === "string" ? await this.#logFor(document, first) : undefined);
    if (log === undefined) {
      const refusal = typeof document === "object" ? document : { reason: "it answers a comment that is not here" };
      for (const comment of members) this.#tally.skip(comment.id, comment.isDeleted ? DELETED : refusal);
      return;
    }

    const restored = ledger.add(log, root?.history ?? []);
    if (root && typeof document === "string") await this.#begin(log, root, document);
    const continuation = new Continuation(this.#system, id, ledger.threadWith(id), root?.history);
    const newReplies: ThreadEvent[] = [];
    for (const comment of members) {
      const refusal = refusalOf(comment);
      if (known.has(comment)) this.#update(comment, continuation, root?.history);
      else if (ledger.has(eventIdOf(this.#system, comment.id))) this.#tally.count("imported");
      else if (refusal) this.#tally.skip(comment.id, refusal);
      else if (comment !== root) newReplies.push(continuation.reply(comment));
      // With a history, it only stood in for a first comment that the exporting branch lacked.
      else if (typeof document === "object" && !root.history) this.#tally.skip(comment.id, document);
    }
    this.#tally.count("imported", ledger.add(log, newReplies).length);

    const thread = ledger.threadWith(id);
    const status = root && thread && isVisible(thread) ? continuation.status(root, thread) : undefined;
    const changes = [...restored, ...ledger.add(log, status ? [status] : [])];
    if (stored)
      this.#tally.count("updated", changes.filter(({ type }) => type !== "comment" && type !== "reply").length);
  }

  async #logFor(document: string, comment: SourceComment | undefined): Promise<string> {
    const { draft } = this.#around;
    return draft.logFor(
      document === WHOLE_BRANCH ? branchAsDocument((await this.#branchOf(comment)) ?? "HEAD") : document,
    );
  }

  async #branchOf(comment: SourceComment | undefined): Promise<string | undefined> {
    const exported = comment?.history?.find((event) => event.type === "comment");
    return exported?.branch ?? (await this.#around.draft.head()).branch;
  }

  async #begin(log: string, root: SourceComment, document: string): Promise<void> {
    const { draft, ledger, commits } = this.#around;
    const id = eventIdOf(this.#system, root.id);
    if (root.history) {
      if (ledger.has(id)) this.#arrivals.set(id, { root, document });
    } else if (!refusalOf(root)) {
      const { anchor, problem } = await anchorComment(draft, commits, document, root);
      const branch = document === WHOLE_BRANCH ? await this.#branchOf(root) : root.branch;
      ledger.add(log, [toCommentEvent(this.#system, { ...root, branch }, { document, anchor })]);
      this.#arrivals.set(id, { root, document, problem });
    }
  }

  #update(comment: SourceComment, continuation: Continuation, history: readonly ThreadEvent[] = []): void {
    const { ledger } = this.#around;
    const id = eventIdOf(this.#system, comment.id);
    const thread = ledger.threadWith(id);
    const message = id === thread?.id ? thread.root : thread?.replies.find(({ event }) => event.id === id);
    // What margin exported is in the history, and what was deleted here stays so.
    const isSettled = refusalOf(comment) || history.some((event) => "body" in event && event.body === comment.body);
    const edit =
      thread && message && !message.deleted && !isSettled && continuation.edit(comment, message, thread.events);
    if (edit === "conflict") this.#tally.skip(comment.id, { reason: "it was edited both here and in the source" });
    else this.#tally.count("alreadyPresent");
    if (!edit || edit === "conflict" || !thread) return;
    ledger.add(thread.log, [edit]);
    this.#tally.count("updated");
  }

  #addLinks({ id, root }: SourceThread): void {
    const { ledger } = this.#around;
    for (const link of root?.links ?? []) {
      const thread = ledger.threadWith(id);
      const target = "uri" in link ? link.uri : ledger.threadWith(eventIdOf(this.#system, link.comment))?.id;
      if (!root || !thread || !isVisible(thread) || target === undefined) continue;
      const event = new Continuation(this.#system, id, thread).link(root, { type: link.relation, target }, thread);
      if (!event) continue;
      ledger.add(thread.log, [event]);
      if (!this.#arrivals.has(id)) this.#tally.count("updated");
    }
  }

  /** Looks where the new threads are, as `list` will, and reports the orphans. */
  async #settle(): Promise<void> {
    const { draft, ledger } = this.#around;
    const arrivals = this.#arrivals;
    const threads = (): Thread[] => [...arrivals.keys()].flatMap((id) => ledger.threadWith(id) ?? []);
    for (const { thread, document } of await placeThreads(draft, threads())) {
      const arrival = arrivals.get(thread.id);
      // The exporting clone knew of a rename that this one does not, or `--map` names another place.
      if (!arrival?.root.history || arrival.document === document || !thread.placement) continue;
      if (draft.snapshot.kindOf(arrival.document) !== "file") continue;
      const placement = { document: arrival.document, anchor: thread.placement.anchor };
      const continuation = new Continuation(this.#system, thread.id, thread, arrival.root.history);
      ledger.add(thread.log, [continuation.move(arrival.root, placement)]);
    }
    for (const { thread, location } of await placeThreads(draft, threads())) {
      const arrival = arrivals.get(thread.id);
      if (arrival && location?.state === "orphaned")
        this.#tally.orphan(arrival.root.id, thread.id, arrival.problem ?? "its text is no longer there");
    }
  }
}

function refusalOf({
  isDeleted,
  body,
  suggestion = "",
  ancestors = [],
  tags = [],
}: SourceComment): Refusal | undefined {
  if (isDeleted) return DELETED;
  if (exceeds(body, LIMITS.body) || exceeds(suggestion, LIMITS.body)) return { reason: TOO_LONG };
  // A first comment without words is a highlight.
  return ancestors.length > 0 && body.trim() === "" && tags.length === 0
    ? { reason: "it is a reply without text" }
    : undefined;
}
