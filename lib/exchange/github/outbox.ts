import { toMarginError } from "../../model/errors.ts";
import type { Thread } from "../../model/thread.ts";
import { documentOfLog } from "../../store/log-paths.ts";
import type { Destination } from "./api.ts";
import type { Exchange } from "./exchange.ts";
import { readPosted } from "./marker.ts";
import type { Note, ReviewThread } from "./replies.ts";
import type { GitHubChange, GitHubUnsent } from "./result.ts";
import { GitHubError } from "./transport.ts";

const MAX_BODY_LENGTH = 65_536;
const POST_TRIES = 3;

/** One thing to send. */
export interface Task extends Pick<GitHubChange, "action" | "id" | "document" | "as"> {
  /** Why it must stay here. */
  heldBecause?: string;
  send(): Promise<Pick<GitHubChange, "as" | "url">>;
}

/** Sends one thing after another, past any failure, and keeps track of what GitHub then holds. */
export class Outbox {
  readonly changes: GitHubChange[] = [];
  readonly unsent: GitHubUnsent[] = [];
  /** What this push has posted. */
  posted: Note[] = [];
  notes: Note[];
  readonly #exchange: Exchange;
  readonly #dryRun: boolean;
  /** Set once it is no use to try anything more. */
  #blockedBecause: string | undefined;

  constructor(exchange: Exchange, notes: Note[], dryRun: boolean) {
    this.#exchange = exchange;
    this.notes = notes;
    this.#dryRun = dryRun;
  }

  async run(label: string, tasks: readonly Task[]): Promise<void> {
    for (const [index, { send, heldBecause = this.#blockedBecause, as, ...what }] of tasks.entries()) {
      this.#exchange.draft.workspace.progress(label, index, tasks.length);
      if (heldBecause !== undefined) this.unsent.push({ ...what, reason: heldBecause });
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
      const { message, hint } = toMarginError(error);
      const reason = hint ? `${message.replace(/\.$/, "")}. ${hint}` : message;
      if (error instanceof GitHubError && error.trouble === "blocked") this.#blockedBecause = reason;
      return reason;
    }
  }

  async refresh(): Promise<void> {
    const { api, pullRequest } = this.#exchange;
    const listed = await api.notes(pullRequest).catch((error) => {
      throw error instanceof GitHubError ? new GitHubError("blocked", error.message, error.hint) : error;
    });
    // A list can lag behind a write.
    this.notes = [...listed, ...this.posted.filter((note) => !listed.some((other) => isSameNote(note, other)))];
  }

  /** When the answer is lost, it looks whether the comment was stored before it posts again. */
  async post(id: string, destination: Destination, body: string): Promise<Note> {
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
        const stored = this.notes.findLast((note) => readPosted(note.body).marker?.id === id);
        if (stored) this.posted.push(stored);
        if (stored) return stored;
        if (tries === POST_TRIES) throw error;
      }
    }
  }

  async update(note: Note, body: string): Promise<Note> {
    const updated = await this.#exchange.api.update(note, body);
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
