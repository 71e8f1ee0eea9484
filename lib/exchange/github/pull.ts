import { GitHubError } from "../../core/github/transport.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { type Author, type CommentEvent, FORMAT_VERSION, type ThreadEvent, targetOf } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import { branchAsDocument } from "../../store/log-paths.ts";
import {
  blockOf,
  hasEvent,
  messageOf,
  nextId,
  originOf,
  type Reviews,
  receipt,
  resolutionOf,
  resolutionThere,
  reviewOf,
  saysTheSame,
  statusAgreement,
  statusKey,
  textAgreement,
} from "./agreement.ts";
import { anchorNote } from "./anchor-note.ts";
import type { Exchange } from "./exchange.ts";
import { branchName } from "./local-branch.ts";
import { canHaveThreads, type Stamp } from "./marker.ts";
import { digest, readNoteText, tidy } from "./note-text.ts";
import { summariesAmong } from "./one-review.ts";
import { authorOf, type Discussion, type Pair, SYSTEM } from "./pairing.ts";
import { pullVerdicts } from "./pull-verdicts.ts";
import type { GitHubChange, Outcome } from "./result.ts";

type Pulled = Extract<ThreadEvent, { type: "comment" | "reply" | "edit" | "status" | "receipt" }>;
type Signature = Pick<ThreadEvent, "v" | "id" | "by" | "at">;

/** GitHub does not say who reopened a thread. */
const SOMEONE: Author = { id: SYSTEM, name: "GitHub" };

/** Adds to the draft what GitHub has and the logs lack. */
export async function pull(exchange: Exchange): Promise<Outcome> {
  const { api, draft, pullRequest } = exchange;
  const rounds = (await api.reviews(pullRequest)) ?? [];
  const notes = [...summariesAmong(rounds), ...(await api.notes(pullRequest))];
  const branch = await branchName(exchange);
  const reviews = notes.some(({ kind }) => kind === "review") ? await readReviews(exchange) : new Map();
  const threads = new Map((await draft.threads()).map((thread) => [thread.id, thread]));
  const discussions = await exchange.pair(notes, [...threads.values()]);
  const changes: GitHubChange[] = [];
  let skipped = notes.length;
  for (const [index, discussion] of discussions.entries()) {
    const { first, pairs, threadId } = discussion;
    const thread = threads.get(threadId);
    const there = first.note.kind === "review" ? first.note.path : WHOLE_BRANCH;
    const document = thread?.placement?.document ?? first.marker?.document ?? there;
    if (!canHaveThreads(document)) continue;
    skipped -= pairs.reduce((sum, { reposts }) => sum + 1 + reposts.length, 0);
    const puller = new ThreadPuller(exchange, discussion, { document, branch }, thread);
    await puller.run(reviews);
    changes.push(...puller.changes);
    draft.workspace.progress("Pulling", index + 1, discussions.length);
  }
  return { changes: [...changes, ...(await pullVerdicts(exchange, rounds))], unsent: [], skipped };
}

/** GraphQL can fail where REST works: it has a rate limit, permissions and outages of its own. */
async function readReviews({ api, draft, pullRequest }: Exchange): Promise<Reviews> {
  return api.reviewThreads(pullRequest).catch((error) => {
    if (!(error instanceof GitHubError)) throw error;
    const message =
      error.trouble === "absent"
        ? "The server has no GraphQL API, so resolution was not pulled."
        : `Resolution was not pulled: ${error.message}`;
    draft.workspace.warn({ level: "warning", message });
    return new Map();
  });
}

class ThreadPuller {
  readonly changes: GitHubChange[] = [];
  readonly #exchange: Exchange;
  readonly #discussion: Discussion;
  readonly #document: string;
  readonly #branch: string;
  #thread: Thread | undefined;

  constructor(
    exchange: Exchange,
    discussion: Discussion,
    { document, branch }: { document: string; branch: string },
    thread: Thread | undefined,
  ) {
    this.#exchange = exchange;
    this.#discussion = discussion;
    this.#document = document;
    this.#branch = branch;
    this.#thread = thread;
  }

  async run(reviews: Reviews): Promise<void> {
    const { first, pairs, threadId } = this.#discussion;
    const known = new Set(this.#thread?.events.map(({ id }) => id));
    const live = pairs.filter(({ marker }) => !marker?.deleted);
    if (live[0]?.id === threadId && !known.has(threadId)) this.#add(first, await this.#comment(first));
    if (!this.#thread && live.length === 0) return;
    this.#copyPushedStatus();
    for (const [index, pair] of live.entries()) {
      if (!known.has(pair.id) && pair.id !== threadId) this.#copyReply(pair, live[index - 1]);
      this.#copyPushedEdit(pair, known.has(pair.id));
      this.#pullEdit(pair, known.has(pair.id));
    }
    this.#pullStatus(reviews);
  }

  #add(pair: Pair, event: Pulled, isNews = true): void {
    const { draft } = this.#exchange;
    const home = this.#document === WHOLE_BRANCH ? branchAsDocument(this.#branch) : this.#document;
    this.#thread = draft.append(this.#thread?.log ?? draft.logFor(home), event, this.#thread);
    if (!isNews || event.type === "receipt") return;
    const action = event.type !== "status" ? event.type : event.status === "open" ? "reopen" : "resolve";
    const id = event.type === "status" ? event.thread : pair.id;
    this.changes.push({ action, id, document: this.#document, url: pair.note.html_url });
  }

  /** Who wrote it and when: as the marker has it, and from an outsider with the account that claims so. */
  #signature(pair: Pair, stamp: Omit<Stamp, "seen"> | undefined): Signature {
    const poster = authorOf(pair.note.user);
    if (!stamp) return { v: FORMAT_VERSION, id: pair.id, by: poster, at: pair.note.created_at };
    const by = pair.isTrusted ? stamp.by : { id: poster.id, name: `${poster.name} (as ${stamp.by.name})` };
    return { v: FORMAT_VERSION, id: stamp.id, by, at: stamp.at };
  }

  async #comment(pair: Pair): Promise<CommentEvent> {
    const { note, marker, key, text } = pair;
    const event: CommentEvent = {
      ...this.#signature(pair, marker),
      type: "comment",
      body: text,
      document: this.#document,
      anchor:
        marker?.anchor ??
        (note.kind === "review"
          ? await anchorNote(this.#exchange, note)
          : { commit: this.#exchange.pullRequest.head.sha }),
      tags: marker?.tags,
      branch: this.#branch,
      origin: originOf(pair, key, digest(text)),
    };
    const words = readNoteText(text, blockOf(pair, event));
    return { ...event, ...words, kind: marker || words.suggestion === undefined ? marker?.kind : "suggestion" };
  }

  #copyReply(pair: Pair, previous: Pair | undefined): void {
    const { first, threadId } = this.#discussion;
    const cameBeforeStatus = first.marker?.status?.seen.includes(pair.id);
    const status = this.#thread && !cameBeforeStatus ? statusAgreement(this.#thread, this.#discussion).records : [];
    this.#add(pair, {
      ...this.#signature(pair, pair.marker),
      type: "reply",
      body: pair.text,
      thread: threadId,
      tags: pair.marker?.tags,
      branch: this.#branch,
      origin: originOf(pair, pair.key, digest(pair.text)),
      seen: [previous?.id ?? threadId, ...status],
    });
  }

  /** An edit that another clone pushed keeps its id, so that it counts once when it also arrives by git. */
  #copyPushedEdit(pair: Pair, isNews: boolean): void {
    const { marker, text } = pair;
    if (marker?.edit && !hasEvent(this.#thread, marker.edit.id)) {
      const isIntact = marker.digest === digest(text);
      this.#addEdit(pair, this.#signature(pair, marker.edit), marker.edit.seen, isNews && isIntact);
    }
  }

  #pullEdit(pair: Pair, wasKnown: boolean): void {
    const thread = this.#thread;
    const message = thread && messageOf(thread, pair.id);
    const there = digest(pair.text);
    if (!thread || !message || textAgreement(thread, pair).value === there) return;
    const isSame = saysTheSame(pair, message);
    // A copy's words give way when its original arrives, so what GitHub changed in it needs an edit of its own.
    const isCopy = pair.marker !== undefined && (message.edit ?? message.event).origin !== undefined;
    if (isSame && !isCopy && message.concurrentEdits.length === 0) {
      this.#add(pair, receipt(thread, pair, originOf(pair, pair.key, there), pair.id));
      return;
    }
    const { body } = readNoteText(pair.text, blockOf(pair, message.event));
    const alike = thread.events.filter(
      (event) => event.type === "edit" && targetOf(event) === pair.id && tidy(event.body ?? "") === body,
    );
    const { updated_at: at, user } = pair.note;
    const id = nextId(thread, "edit", pair.key, at, there);
    const seen = alike.map((edit) => edit.id);
    this.#addEdit(pair, { v: FORMAT_VERSION, id, by: authorOf(user), at }, seen, wasKnown);
  }

  #addEdit(pair: Pair, signature: Signature, seen: string[], isNews: boolean): void {
    const thread = this.#thread;
    const message = thread && messageOf(thread, pair.id);
    if (!thread || !message) return;
    const edit: Pulled = {
      ...signature,
      ...readNoteText(pair.text, blockOf(pair, message.event)),
      type: "edit",
      thread: thread.id,
      target: pair.id,
      origin: originOf(pair, pair.key, digest(pair.text)),
      seen: [...new Set([pair.id, ...seen, ...textAgreement(thread, pair).records])],
    };
    this.#add(pair, edit, isNews);
  }

  #copyPushedStatus(): void {
    const { first, threadId } = this.#discussion;
    const stamp = first.marker?.status;
    if (!stamp || hasEvent(this.#thread, stamp.id)) return;
    const records = this.#thread ? statusAgreement(this.#thread, this.#discussion).records : [];
    const event: Pulled = {
      ...this.#signature(first, stamp),
      type: "status",
      status: stamp.status,
      thread: threadId,
      origin: originOf(first, statusKey(first), resolutionOf(stamp)),
      seen: [...new Set([...stamp.seen, ...records])],
    };
    this.#add(first, event, stamp.status !== (this.#thread?.status ?? "open"));
  }

  #pullStatus(reviews: Reviews): void {
    const thread = this.#thread;
    const { first, pairs } = this.#discussion;
    const there = resolutionThere(this.#discussion, reviews);
    if (!thread || !there) return;
    const { value, records } = statusAgreement(thread, this.#discussion);
    if (value === there) return;
    const origin = originOf(first, statusKey(first), there);
    if (resolutionOf(thread) === there) {
      this.#add(first, receipt(thread, first, origin));
      return;
    }
    const resolvedBy = reviewOf(first, reviews)?.resolvedBy;
    // It takes the place of those that say the same, so that it is weighed alone against an unsent reply.
    const alike = thread.events.filter((event) => event.type === "status" && resolutionOf(event) === there);
    const seen = [...new Set([...[...pairs, ...alike].map(({ id }) => id), ...records])];
    this.#add(first, {
      v: FORMAT_VERSION,
      id: nextId(thread, "status", origin.id, there, ...seen),
      type: "status",
      by: there === "resolved" && resolvedBy ? authorOf(resolvedBy) : SOMEONE,
      at: this.#exchange.draft.workspace.now().toISOString(),
      status: there,
      thread: thread.id,
      origin,
      seen,
    });
  }
}
