import { GitHubError, unless } from "../../core/github/transport.ts";
import { toMarginError } from "../../model/errors.ts";
import type { Thread } from "../../model/thread.ts";
import { documentOfLog } from "../../store/log-paths.ts";
import type { Letter } from "./api.ts";
import type { Exchange } from "./exchange.ts";
import { readPosted } from "./marker.ts";
import { discardUnfinished, MAX_IN_A_REVIEW, postAsReview, summariesAmong } from "./one-review.ts";
import type { Note, Review, ReviewThread } from "./replies.ts";
import type { GitHubChange, GitHubUnsent } from "./result.ts";

const MAX_BODY_LENGTH = 65_536;
const POST_TRIES = 3;

/** One thing to send. */
export interface Task extends Pick<GitHubChange, "action" | "id" | "document" | "as"> {
  /** Why it must stay here. */
  heldBecause?: string;
  /** The comment that `send` will post first, so that it can go in one review with the others. */
  letter?: Letter;
  send(): Promise<Pick<GitHubChange, "as" | "url">>;
}

/** Sends one thing after another, past any failure, and keeps track of what GitHub then holds. */
export class Outbox {
  readonly changes: GitHubChange[] = [];
  readonly unsent: GitHubUnsent[] = [];
  /** What this push has posted. */
  posted: Note[] = [];
  notes: Note[];
  /** As they were before this push. Undefined if the server has no such thing. */
  readonly reviews: Review[] | undefined;
  readonly #exchange: Exchange;
  readonly #dryRun: boolean;
  /** The comments that were there before this push, whatever their markers claim. */
  readonly #earlier: Set<string>;
  /** Set once it is no use to try anything more. */
  #blockedBecause: string | undefined;
  /** By message id: what became of a comment that went in a review, if it need not or must not be posted alone. */
  readonly #fates = new Map<string, Note | GitHubError>();

  private constructor(exchange: Exchange, notes: Note[], reviews: Review[] | undefined, dryRun: boolean) {
    this.#exchange = exchange;
    this.notes = notes;
    this.#earlier = new Set(notes.map(({ kind, id }) => kind + id));
    this.reviews = reviews;
    this.#dryRun = dryRun;
  }

  static async open(exchange: Exchange, dryRun: boolean): Promise<Outbox> {
    const { api, pullRequest } = exchange;
    const reviews = await api.reviews(pullRequest);
    if (!dryRun) await discardUnfinished(exchange, reviews ?? []);
    return new Outbox(exchange, [...summariesAmong(reviews), ...(await api.notes(pullRequest))], reviews, dryRun);
  }

  async run(label: string, tasks: readonly Task[]): Promise<void> {
    const letters = tasks.flatMap(({ letter, heldBecause }) =>
      letter && letter.destination.as !== "general" && heldBecause === undefined ? [letter] : [],
    );
    for (let start = 0; this.reviews && !this.#dryRun && start < letters.length; start += MAX_IN_A_REVIEW) {
      this.#exchange.draft.workspace.progress(label, start, tasks.length);
      await this.attempt(() => this.#postTogether(letters.slice(start, start + MAX_IN_A_REVIEW)));
    }
    for (const [index, { send, heldBecause, as, letter, ...what }] of tasks.entries()) {
      this.#exchange.draft.workspace.progress(label, index, tasks.length);
      const fate = letter && this.#fates.get(letter.id);
      if (heldBecause !== undefined) this.unsent.push({ ...what, reason: heldBecause });
      else if (fate instanceof GitHubError) this.unsent.push({ ...what, reason: reasonOf(fate) });
      else if (fate) this.changes.push({ ...what, as, url: fate.html_url });
      else if (this.#dryRun) this.changes.push({ ...what, as });
      else {
        const reason = await this.attempt(async () => this.changes.push({ ...what, ...(await send()) }));
        if (reason !== undefined) this.unsent.push({ ...what, reason });
      }
    }
    this.#exchange.draft.workspace.progress(label, tasks.length, tasks.length);
  }

  /** Gives the reason if `work` failed. */
  async attempt(work: () => Promise<unknown>): Promise<string | undefined> {
    if (this.#blockedBecause !== undefined) return this.#blockedBecause;
    try {
      await work();
      return undefined;
    } catch (error) {
      const reason = reasonOf(error);
      if (error instanceof GitHubError && error.trouble === "blocked") this.#blockedBecause = reason;
      return reason;
    }
  }

  async refresh(): Promise<void> {
    const { api, pullRequest } = this.#exchange;
    const listed = await orBlocked(api.notes(pullRequest));
    // A list can lag behind a write.
    const unlisted = this.posted.filter((note) => !listed.some((other) => isSameNote(note, other)));
    this.notes = [...this.notes.filter(({ kind }) => kind === "summary"), ...listed, ...unlisted];
  }

  /** A letter that this leaves out of `#fates` is then posted alone, which also shows whether GitHub refuses it. */
  async #postTogether(letters: readonly Letter[], tries = 1): Promise<void> {
    const { api, pullRequest } = this.#exchange;
    if (letters.length < 2) return;
    try {
      const review = await postAsReview(this.#exchange, letters);
      const own = review && (await unless(["absent", "refused"], api.notesOfReview(pullRequest, review)));
      if (own) this.notes.push(...own);
      else if (review) await this.refresh();
      for (const { id } of letters) this.#findStored(id);
    } catch (error) {
      if (!(error instanceof GitHubError) || error.trouble === "blocked") throw error;
      if (error.trouble === "misplaced") {
        // GitHub refuses the whole review, and does not say for which comment.
        const half = Math.ceil(letters.length / 2);
        for (const part of [letters.slice(0, half), letters.slice(half)]) await this.#postTogether(part);
        return;
      }
      if (error.trouble !== "pending") await this.#tidyUp();
      const missing = letters.filter(({ id }) => !this.#findStored(id));
      if (error.trouble === "unsure" && tries < POST_TRIES) await this.#postTogether(missing, tries + 1);
      else if (error.trouble === "unsure" || error.trouble === "pending")
        for (const { id } of missing) this.#fates.set(id, error);
    }
  }

  /** After a review has failed, at any step. */
  async #tidyUp(): Promise<void> {
    const { api, pullRequest } = this.#exchange;
    await orBlocked(api.reviews(pullRequest).then((reviews = []) => discardUnfinished(this.#exchange, reviews)));
    await this.refresh();
  }

  /** Looks among the comments that were last read for one that this push has just tried to post. */
  #findStored(id: string): Note | undefined {
    const isIt = (note: Note): boolean =>
      !this.#earlier.has(note.kind + note.id) && readPosted(note.body).marker?.id === id;
    const stored = this.notes.findLast(isIt);
    if (!stored) return undefined;
    this.posted.push(stored);
    this.#fates.set(id, stored);
    return stored;
  }

  /** When the answer is lost, it looks whether the comment was stored before it posts again. */
  async post({ id, destination, body }: Letter): Promise<Note> {
    const { api, pullRequest } = this.#exchange;
    for (let tries = 1; ; tries++) {
      try {
        const note = await api.post(pullRequest, destination, body);
        this.notes.push(note);
        this.posted.push(note);
        return note;
      } catch (error) {
        if (!(error instanceof GitHubError) || error.trouble !== "unsure") throw error;
        await this.refresh();
        const stored = this.#findStored(id);
        if (stored) return stored;
        if (tries === POST_TRIES) throw error;
      }
    }
  }

  async update(note: Note, body: string): Promise<Note> {
    const updated = await this.#exchange.api.update(this.#exchange.pullRequest, note, body);
    this.notes = this.notes.map((other) => (isSameNote(note, other) ? updated : other));
    return updated;
  }

  async remove(note: Note): Promise<void> {
    await this.#exchange.api.remove(note);
    this.notes = this.notes.filter((other) => !isSameNote(note, other));
    this.posted = this.posted.filter((other) => !isSameNote(note, other));
  }

  async setResolved(review: ReviewThread, isResolved: boolean): Promise<void> {
    await this.#exchange.api.setResolved(review, isResolved);
    review.isResolved = isResolved;
  }
}

/** Without knowing what GitHub holds, any further post could be a second copy. */
function orBlocked<Value>(reading: Promise<Value>): Promise<Value> {
  return reading.catch((error) => {
    throw error instanceof GitHubError ? new GitHubError("blocked", error.message, error.hint) : error;
  });
}

function reasonOf(error: unknown): string {
  const { message, hint } = toMarginError(error);
  return hint ? `${message.replace(/\.$/, "")}. ${hint}` : message;
}

export function about(thread: Thread, action: Task["action"], id: string): Pick<Task, "action" | "id" | "document"> {
  return { action, id, document: thread.placement?.document ?? documentOfLog(thread.log) };
}

export function isSameNote(a: Note, b: Note): boolean {
  return a.kind === b.kind && a.id === b.id;
}

export function whyTooLong(body: string): string | undefined {
  const { length } = [...body];
  if (length <= MAX_BODY_LENGTH) return undefined;
  return `with its heading it is ${length - MAX_BODY_LENGTH} characters over GitHub's limit. Shorten it with \`margin edit\`.`;
}
