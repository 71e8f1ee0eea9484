import { setTimeout as sleep } from "node:timers/promises";
import type { z } from "zod";
import type { RepositoryName } from "../../core/github/address.ts";
import { type Client, GitHubError, unless } from "../../core/github/transport.ts";
import { toMarginError } from "../../model/errors.ts";
import { isRecord } from "../../model/shapes.ts";
import { encodePath } from "../../text/decode.ts";
import {
  Account,
  ChangedFile,
  FileContents,
  GeneralNote,
  type Note,
  type PullRequest,
  PullRequestReply,
  Review,
  ReviewNote,
  type ReviewThread,
  ReviewThreadsPage,
  readReply,
  SummaryNote,
} from "./replies.ts";

export type Side = "LEFT" | "RIGHT";

/** Where a new comment goes. */
export type Destination =
  | { as: "line"; path: string; side: Side; lines: readonly [number, number] }
  | { as: "file"; path: string }
  | { as: "general" }
  | { as: "reply"; to: string };

/** A comment that is about to be posted. `id` is its message's. */
export interface Letter {
  id: string;
  destination: Destination;
  body: string;
}

export type ReviewEvent = "COMMENT" | "APPROVE" | "REQUEST_CHANGES";

const REPOSITORY = "/repos/{owner}/{repo}";
const REFUSALS = ["refused", "absent", "misplaced"] as const;
const KINDS = { review: { path: "pulls", shape: ReviewNote }, general: { path: "issues", shape: GeneralNote } };

const THREADS_QUERY = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved resolvedBy { login } comments(first: 1) { nodes { fullDatabaseId } } }
      }
    }
  }
}`;

const ADD_FILE_THREAD = `mutation ($review: ID!, $path: String!, $body: String!) {
  added: addPullRequestReviewThread(
    input: { pullRequestReviewId: $review, path: $path, subjectType: FILE, body: $body }
  ) { made: thread { id } }
}`;

const ADD_REPLY = `mutation ($review: ID!, $thread: ID!, $body: String!) {
  added: addPullRequestReviewThreadReply(
    input: { pullRequestReviewId: $review, pullRequestReviewThreadId: $thread, body: $body }
  ) { made: comment { id } }
}`;

/** The calls that margin makes on one repository. */
export class Api {
  readonly name: RepositoryName;
  readonly #client: Client;
  readonly #secondMs: number;
  #hasConversation: boolean | undefined;
  #lastWrite = Number.NEGATIVE_INFINITY;

  constructor(client: Client, { owner, repo }: RepositoryName, secondMs: number) {
    this.#client = client;
    this.name = { owner, repo };
    this.#secondMs = secondMs;
  }

  /** False once `notes` has found that the server offers only review comments. */
  get hasConversation(): boolean {
    return this.#hasConversation !== false;
  }

  /** Only its number, from a server that offers its comments and no description. */
  async pullRequest(number: number): Promise<PullRequestReply> {
    const route = `GET ${REPOSITORY}/pulls/${number}`;
    const described = await unless(["absent"], this.#request(PullRequestReply, route));
    if (!described) await this.#client.request(`${route}/comments`, { ...this.name, per_page: 1 });
    return described ?? { number };
  }

  async openPullRequests(owner: string, branch: string): Promise<PullRequestReply[]> {
    const found = await this.#list(PullRequestReply, "pulls", { state: "open", head: `${owner}:${branch}` });
    return found.filter(({ head }) => (head?.ref ?? branch) === branch);
  }

  changedFiles({ number }: PullRequest): Promise<ChangedFile[]> {
    return this.#list(ChangedFile, `pulls/${number}/files`);
  }

  /** Each kind in the order of posting. */
  async notes({ number }: PullRequest): Promise<Note[]> {
    const notes = new Map<string, Note>();
    for (const listed of [await this.#list(ReviewNote, `pulls/${number}/comments`), await this.#conversation(number)]) {
      // Pages overlap when comments come and go between requests.
      for (const note of listed.sort((a, b) => Number(BigInt(a.id) - BigInt(b.id))))
        notes.set(note.kind + note.id, note);
    }
    return [...notes.values()];
  }

  async #conversation(number: number): Promise<Note[]> {
    // A list that was there before and is not now would make its comments look unposted.
    const listed = await unless(
      this.#hasConversation ? [] : ["absent"],
      this.#list(GeneralNote, `issues/${number}/comments`),
    );
    this.#hasConversation = listed !== undefined;
    return listed ?? [];
  }

  /** In the order of their making, with the account's own pending one. Undefined from a server without reviews. */
  reviews({ number }: PullRequest): Promise<Review[] | undefined> {
    return unless(["absent"], this.#list(Review, `pulls/${number}/reviews`));
  }

  notesOfReview({ number }: PullRequest, { id }: Review): Promise<Note[]> {
    return this.#list(ReviewNote, `pulls/${number}/reviews/${id}/comments`);
  }

  /** By the id of each one's first comment. */
  async reviewThreads({ number }: PullRequest): Promise<Map<string, ReviewThread>> {
    const threads = new Map<string, ReviewThread>();
    let after: string | null | undefined = null;
    do {
      const reply = await this.#graphql(THREADS_QUERY, { ...this.name, number, after });
      const { nodes, pageInfo } = readReply(ReviewThreadsPage, reply).repository.pullRequest.reviewThreads;
      for (const thread of nodes) if (thread) threads.set(thread.comments.nodes[0]?.fullDatabaseId ?? "", thread);
      after = pageInfo?.hasNextPage ? pageInfo.endCursor : undefined;
    } while (after);
    return threads;
  }

  /** Undefined when GitHub no longer has it, or it is too large to be sent. */
  async contents(commit: string, path: string): Promise<Uint8Array | undefined> {
    const route = `GET ${REPOSITORY}/contents/${encodePath(path)}`;
    const reply = await unless(REFUSALS, this.#client.request(route, { ...this.name, ref: commit }));
    const file = FileContents.safeParse(reply?.data).data;
    return file && Buffer.from(file.content, "base64");
  }

  /** Undefined for an app's token. */
  account(): Promise<Account | undefined> {
    return unless(REFUSALS, this.#request(Account, "GET /user"));
  }

  /** Never repeated here: a request that seems to have failed may have been stored. */
  post({ number, head }: PullRequest, destination: Destination, body: string): Promise<Note> {
    const { path, shape } = KINDS[destination.as === "general" ? "general" : "review"];
    const replies = destination.as === "reply" ? `/${destination.to}/replies` : "";
    const route = `POST ${REPOSITORY}/${path}/${number}/comments${replies}`;
    const commit = destination.as === "line" || destination.as === "file" ? { commit_id: head.sha } : {};
    return this.#create<Note>(shape, route, { body, ...commit, ...placeFields(destination) });
  }

  /** Takes comments on lines, and no others. Without an `event` the review is pending, and only its author sees it. */
  postReview(
    { number, head }: PullRequest,
    { event, body, onLines = [] }: { event?: ReviewEvent; body: string; onLines?: readonly Letter[] },
  ): Promise<Review> {
    const comments = onLines.map(({ body, destination }) => ({ body, ...placeFields(destination) }));
    const parameters = { commit_id: head.sha, event, body, comments };
    return this.#create(Review, `POST ${REPOSITORY}/pulls/${number}/reviews`, parameters);
  }

  /** Adds a comment on a file, or a reply, to a pending review. GitHub can decline without an error. */
  async addToReview(
    { node_id: review }: Review,
    to: { path: string } | { thread: string },
    body: string,
  ): Promise<boolean> {
    const variables = { review, ...to, body, request: { retries: 0 } };
    const reply = await this.#write(() => this.#graphql("path" in to ? ADD_FILE_THREAD : ADD_REPLY, variables));
    return isRecord(reply) && isRecord(reply.added) && isRecord(reply.added.made);
  }

  submitReview({ number }: PullRequest, { id }: Review, body: string): Promise<Review> {
    return this.#create(Review, `POST ${REPOSITORY}/pulls/${number}/reviews/${id}/events`, { event: "COMMENT", body });
  }

  /** GitHub refuses this for a review that was submitted. */
  async discardReview({ number }: PullRequest, { id }: Review): Promise<void> {
    await this.#write(() =>
      this.#client.request(`DELETE ${REPOSITORY}/pulls/${number}/reviews/${id}`, { ...this.name }),
    );
  }

  dismissReview({ number }: PullRequest, { id }: Review, message: string): Promise<Review> {
    return this.#create(Review, `PUT ${REPOSITORY}/pulls/${number}/reviews/${id}/dismissals`, { message });
  }

  update({ number }: PullRequest, { kind, id }: Note, body: string): Promise<Note> {
    if (kind === "summary")
      return this.#write(() => this.#request(SummaryNote, `PUT ${REPOSITORY}/pulls/${number}/reviews/${id}`, { body }));
    const { path, shape } = KINDS[kind];
    return this.#write(() => this.#request<Note>(shape, `PATCH ${REPOSITORY}/${path}/comments/${id}`, { body }));
  }

  /** For a comment that margin has just posted, which is never a summary. */
  async remove({ kind, id }: Note): Promise<void> {
    if (kind === "summary") return;
    await this.#write(() =>
      this.#client.request(`DELETE ${REPOSITORY}/${KINDS[kind].path}/comments/${id}`, { ...this.name }),
    );
  }

  async setResolved({ id }: ReviewThread, isResolved: boolean): Promise<void> {
    const name = isResolved ? "resolveReviewThread" : "unresolveReviewThread";
    const mutation = `mutation ($threadId: ID!) { ${name}(input: { threadId: $threadId }) { thread { id isResolved } } }`;
    await this.#write(() => this.#graphql(mutation, { threadId: id })).catch((error) => {
      if (!(error instanceof GitHubError) || !/not accessible/i.test(error.message)) throw error;
      throw new GitHubError("refused", error.message, "To resolve or reopen, the token needs `contents: write` too.");
    });
  }

  #create<Value>(shape: z.ZodType<Value>, route: string, parameters: object): Promise<Value> {
    return this.#write(() => this.#request(shape, route, { ...parameters, request: { retries: 0 } }));
  }

  /** GitHub asks for a second between writes. */
  async #write<Result>(send: () => Promise<Result>): Promise<Result> {
    await sleep(Math.max(0, this.#lastWrite + this.#secondMs - performance.now()));
    return send().finally(() => {
      this.#lastWrite = performance.now();
    });
  }

  async #request<Value>(shape: z.ZodType<Value>, route: string, parameters: object = {}): Promise<Value> {
    const name = route.includes(REPOSITORY) ? this.name : {};
    return readReply(shape, (await this.#client.request(route, { ...name, ...parameters })).data);
  }

  async #list<Item>(shape: z.ZodType<Item>, path: string, parameters: object = {}): Promise<Item[]> {
    const options = { ...this.name, ...parameters, per_page: 100 };
    const items: Item[] = [];
    for await (const { data } of this.#client.paginate.iterator(`GET ${REPOSITORY}/${path}`, options))
      items.push(...readReply(shape.array(), data));
    return items;
  }

  /** GraphQL's errors arrive with status 200. */
  #graphql(query: string, variables: Record<string, unknown>): Promise<unknown> {
    return this.#client.graphql(query, variables).catch((error) => {
      if (error instanceof GitHubError) throw error;
      throw new GitHubError("refused", `GitHub answered: ${toMarginError(error).message.replace(/^.*\n - /, "")}`);
    });
  }
}

function placeFields(destination: Destination): object {
  if (destination.as === "file") return { path: destination.path, subject_type: "file" };
  if (destination.as !== "line") return {};
  const { path, side, lines } = destination;
  const start = lines[0] < lines[1] ? { start_line: lines[0], start_side: side } : {};
  return { path, side, line: lines[1], ...start };
}
