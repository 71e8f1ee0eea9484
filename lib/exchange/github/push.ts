import { GitHubError } from "../../core/github/transport.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { compareText } from "../../model/collections.ts";
import type { Origin } from "../../model/events.ts";
import type { Message, Thread } from "../../model/thread.ts";
import {
  hasEvent,
  originOf,
  receipt,
  resolutionOf,
  resolutionThere,
  statusAgreement,
  statusKey,
  textAgreement,
} from "./agreement.ts";
import type { Destination } from "./api.ts";
import { threadsOfBranch } from "./branch-threads.ts";
import { newBody } from "./compose.ts";
import type { Exchange } from "./exchange.ts";
import { digest, NOT_APPLICABLE } from "./note-text.ts";
import { about, isSameNote, Outbox, type Task, whyTooLong } from "./outbox.ts";
import { type Discussion, type Pair, rootOf, SYSTEM } from "./pairing.ts";
import { findOpenings, type Opening } from "./place-thread.ts";
import { editTasks, statusTasks } from "./push-changes.ts";
import { verdictTasks } from "./push-verdict.ts";
import type { ReviewThread } from "./replies.ts";
import type { Outcome } from "./result.ts";

/** Sends what the logs have and GitHub lacks, and adds receipts to the draft. */
export async function push(exchange: Exchange, dryRun: boolean): Promise<Outcome> {
  const outbox = await Outbox.open(exchange, dryRun);
  const pusher = new Pusher(exchange, outbox, await exchange.draft.threads());
  // Planned first: an error after the first write would lose the receipts. Sent last, after the comments that explain it.
  const verdict = await verdictTasks(exchange, outbox.reviews);
  const skipped = await pusher.run();
  if (verdict.length > 0) await outbox.run("Sending the verdict", verdict);
  return { changes: outbox.changes, unsent: outbox.unsent, skipped };
}

class Pusher {
  readonly #exchange: Exchange;
  readonly #outbox: Outbox;
  readonly #all: Thread[];
  #discussions = new Map<string, Discussion>();
  #reviews = new Map<string, ReviewThread>();

  constructor(exchange: Exchange, outbox: Outbox, all: Thread[]) {
    this.#exchange = exchange;
    this.#outbox = outbox;
    this.#all = all.toSorted((a, b) => compareText(a.events[0]?.at ?? "", b.events[0]?.at ?? ""));
  }

  /** Gives the number of open threads that belong to other branches. */
  async run(): Promise<number> {
    const { api, pullRequest } = this.#exchange;
    await this.#pairUp();
    const absent = this.#all.filter((one) => !this.#discussions.has(one.id) && this.#unposted(one).length > 0);
    const fresh = await threadsOfBranch(this.#exchange, absent);
    const threads = [...this.#all.filter(({ id }) => this.#discussions.has(id)), ...fresh];
    const openings = await findOpenings(this.#exchange, fresh);

    // Threads first, so that a copy from a simultaneous push is gone before anything is attached to it.
    await this.#send(
      "Posting threads",
      fresh.flatMap((thread) => this.#opening(thread, openings.get(thread.id) ?? [])),
    );
    await this.#send(
      "Sending replies and edits",
      threads.flatMap((thread) => [
        ...editTasks(this.#outbox, thread, this.#discussions.get(thread.id)),
        ...this.#replies(thread),
      ]),
    );
    const failure = await this.#outbox.attempt(async () => {
      if (this.#outbox.notes.some(({ kind }) => kind === "review"))
        this.#reviews = await api.reviewThreads(pullRequest);
    });
    await this.#send(
      "Sending resolutions",
      threads.flatMap((thread) => this.#status(thread, failure)),
    );
    for (const thread of threads) {
      const discussion = this.#discussions.get(thread.id);
      if (discussion) this.#writeReceipts(thread, discussion);
    }
    return absent.filter(isOpen).length - fresh.filter(isOpen).length;
  }

  async #pairUp(): Promise<void> {
    const discussions = await this.#exchange.pair(this.#outbox.notes, this.#all);
    this.#discussions = new Map(discussions.map((discussion) => [discussion.threadId, discussion]));
  }

  async #send(label: string, tasks: Task[]): Promise<void> {
    if (tasks.length === 0) return;
    const postedBefore = this.#outbox.posted.length;
    await this.#outbox.run(label, tasks);
    if (this.#outbox.posted.length > postedBefore) {
      const failure = await this.#outbox.attempt(() => this.#removeOwnReposts());
      const message = `Could not check for copies from a simultaneous push: ${failure}`;
      if (failure) this.#exchange.draft.workspace.warn({ level: "hint", message });
    }
    await this.#pairUp();
  }

  /** Of two pushes that post one comment, the later sees both afterwards, and takes its own back. */
  async #removeOwnReposts(): Promise<void> {
    const outbox = this.#outbox;
    await outbox.refresh();
    await this.#pairUp();
    for (const repost of [...this.#discussions.values()].flatMap(({ pairs }) =>
      pairs.flatMap(({ reposts }) => reposts),
    )) {
      const isAnswered = outbox.notes.some(
        (note) => note.kind === repost.kind && note !== repost && rootOf(note) === repost.id,
      );
      if (!isAnswered && outbox.posted.some((note) => isSameNote(note, repost))) await outbox.remove(repost);
    }
  }

  /** A message that the pull request once had was deleted there, and is not posted again. */
  #unposted(thread: Thread): Message[] {
    const prefix = `${this.#exchange.pullRequest.number}#`;
    const posted = new Set<string | undefined>(this.#discussions.get(thread.id)?.pairs.map(({ id }) => id));
    for (const event of thread.events) {
      if (event.type === "opaque" || event.origin?.system !== SYSTEM || !event.origin.id.startsWith(prefix)) continue;
      posted.add(event.type === "receipt" ? event.target : event.id);
    }
    const messages: Message[] = [...(thread.root ? [thread.root] : []), ...thread.replies];
    return messages.filter(({ deleted, event }) => !deleted && !posted.has(event.id));
  }

  #opening(thread: Thread, openings: readonly Opening[]): Task[] {
    const [message] = this.#unposted(thread);
    if (!message) return [];
    const { id, type } = message.event;
    const ways = openings.map((one) => ({ id, destination: one.destination, body: newBody(thread, message, one) }));
    const send: Task["send"] = async () => {
      for (const way of ways) {
        try {
          return { as: way.destination.as, url: (await this.#outbox.post(way)).html_url };
        } catch (error) {
          if (!(error instanceof GitHubError && error.trouble === "misplaced") || way === ways.at(-1)) throw error;
        }
      }
      return {};
    };
    const [letter] = ways;
    const heldBecause = openings[0]?.heldBecause ?? whyTooLong(letter?.body ?? "");
    return [{ ...about(thread, type, id), as: letter?.destination.as, heldBecause, letter, send }];
  }

  #replies(thread: Thread): Task[] {
    const first = this.#discussions.get(thread.id)?.first.note;
    // Without a discussion, the first message has just been tried as the thread's opening.
    const messages = this.#unposted(thread).slice(first ? 0 : 1);
    return messages.map((message) => {
      const { id, type } = message.event;
      const what = about(thread, type, id);
      const label = what.document === WHOLE_BRANCH ? "this comment" : what.document;
      const subject = first && first.kind !== "review" ? { label, url: first.html_url, remark: "a reply" } : {};
      const body = newBody(thread, message, { subject, block: NOT_APPLICABLE });
      const destination: Destination =
        first?.kind === "review" ? { as: "reply", to: rootOf(first) } : { as: "general" };
      const letter = { id, destination, body };
      const send: Task["send"] = async () => ({ url: (await this.#outbox.post(letter)).html_url });
      return { ...what, heldBecause: this.#whyNoThread(thread) ?? whyTooLong(body), letter, send };
    });
  }

  #status(thread: Thread, failure: string | undefined): Task[] {
    const discussion = this.#discussions.get(thread.id);
    if (discussion) return statusTasks(this.#outbox, thread, discussion, this.#reviews, failure);
    // In a dry run, the thread has only been said to be posted.
    if (thread.status === "open" || this.#whyNoThread(thread)) return [];
    return [{ ...about(thread, "resolve", thread.id), send: async () => ({}) }];
  }

  #whyNoThread(thread: Thread): string | undefined {
    const isOpened = this.#outbox.changes.some(({ id }) => hasEvent(thread, id));
    return isOpened || this.#discussions.has(thread.id) ? undefined : "its thread was not sent.";
  }

  /** Ties new comments to their messages, in case a marker is edited away, and records what no marker does. */
  #writeReceipts(stored: Thread, discussion: Discussion): void {
    const { first, pairs } = discussion;
    let thread = stored;
    const record = (pair: Pair, origin: Origin, target?: string): void => {
      thread = this.#exchange.draft.append(thread.log, receipt(thread, pair, origin, target), stored);
    };
    for (const pair of pairs) {
      const { id, key, text } = pair;
      const sent = this.#outbox.changes.find((change) => change.id === id)?.action;
      if (sent === "comment" || sent === "reply") record(pair, originOf(pair, key), id);
      else if (sent === "edit" && textAgreement(thread, pair).value !== digest(text))
        record(pair, originOf(pair, key, digest(text)), id);
    }
    const there = resolutionThere(discussion, this.#reviews);
    if (there === resolutionOf(thread) && statusAgreement(thread, discussion).value !== there)
      record(first, originOf(first, statusKey(first), there));
  }
}

function isOpen(thread: Thread): boolean {
  return thread.status === "open";
}
