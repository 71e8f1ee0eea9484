import {
  notFound,
  type PullRequest,
  Refusal,
  type RequestOf,
  type Review,
  type ReviewComment,
  review,
  unprocessable,
} from "./shapes.ts";

export type NewComment = Omit<RequestOf<"pulls/create-review-comment">, "commit_id"> & { commit_id?: string };

/** What reviews need of their pull request. */
interface Owner {
  reviewComments: ReviewComment[];
  notifications: number;
  describe(): PullRequest;
  draft(login: string, request: NewComment): ReviewComment;
  nextId(): number;
  now(): string;
}

type NewReview = RequestOf<"pulls/create-review">;
type Submission = RequestOf<"pulls/submit-review">;

/** A review's comments cannot be on a whole file, or be replies. */
const COMMENT_FIELDS: Record<keyof NonNullable<NewReview["comments"]>[number], true> = {
  path: true,
  position: true,
  body: true,
  line: true,
  side: true,
  start_line: true,
  start_side: true,
};
const STATES = { APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED", COMMENT: "COMMENTED" };
/** Users report that GitHub refuses a review with more. */
const MAX_COMMENTS = 32;

/** The reviews of a pull request. A pending one and its comments are hidden from everyone but its author. */
export class Reviews {
  all: Review[] = [];
  readonly #pull: Owner;
  readonly #drafts = new Map<number, ReviewComment[]>();

  constructor(pull: Owner) {
    this.#pull = pull;
  }

  seenBy(login: string): Review[] {
    return this.all.filter(({ state, user }) => state !== "PENDING" || user?.login === login);
  }

  commentsOf(id: number): ReviewComment[] {
    return this.#drafts.get(id) ?? this.#pull.reviewComments.filter((one) => one.pull_request_review_id === id);
  }

  /** All or nothing, and the error does not say which comment is at fault. */
  create(login: string, { body = "", event, commit_id, comments = [] }: NewReview): Review {
    if (this.#hasPending(login)) throw unprocessable("User can only have one pending review per pull request");
    if (comments.length > MAX_COMMENTS) throw unprocessable("was submitted too quickly");
    if (event) this.#check(login, { body, event });
    const drafts = comments.map((comment) => {
      if (Object.keys(comment).some((name) => !(name in COMMENT_FIELDS)))
        throw unprocessable("Field is not defined on DraftPullRequestReviewComment");
      try {
        return this.#pull.draft(login, { ...comment, commit_id } as NewComment);
      } catch (error) {
        const [cause] = error instanceof Refusal && "errors" in error.body ? (error.body.errors ?? []) : [];
        throw typeof cause === "object"
          ? unprocessable(`${cause.field?.replace(/[._]/g, " ")} ${cause.message}`)
          : error;
      }
    });
    const created = review(this.#pull.nextId(), login, body, commit_id ?? this.#pull.describe().head.sha);
    this.all.push(created);
    this.#drafts.set(created.id, drafts);
    return event ? this.submit(login, created.id, { body, event }) : created;
  }

  /** GitHub wraps a comment that is posted alone in a review with no summary. */
  single(login: string, comment: ReviewComment): ReviewComment {
    if (this.#hasPending(login)) {
      const message = "user_id can only have one pending review per pull request";
      const errors = [{ resource: "PullRequestReview", code: "custom", field: "user_id", message }];
      throw new Refusal(422, { message: "Validation Failed", documentation_url: "", errors });
    }
    const wrapper = this.create(login, {});
    this.add(login, wrapper.id, comment);
    this.#publish(wrapper, "COMMENTED");
    return comment;
  }

  add(login: string, id: number, comment: ReviewComment): void {
    this.#drafts.get(this.#pending(login, id).id)?.push(comment);
  }

  submit(login: string, id: number, { event, body }: Submission): Review {
    const pending = this.#pending(login, id);
    this.#check(login, { event, body: body ?? pending.body });
    pending.body = body ?? pending.body;
    return this.#publish(pending, STATES[event]);
  }

  edit(login: string, id: number, { body }: RequestOf<"pulls/update-review">): Review {
    const found = this.all.find((one) => one.id === id && one.user?.login === login);
    if (!found) throw notFound();
    return Object.assign(found, { body });
  }

  /** The review then no longer says which verdict it was. */
  dismiss(id: number, { message }: RequestOf<"pulls/dismiss-review">): Review {
    const found = this.all.find((one) => one.id === id);
    if (!found) throw notFound();
    if (!message || !/^(?:APPROVED|CHANGES_REQUESTED)$/.test(found.state)) throw unprocessable("Can not dismiss it");
    return Object.assign(found, { state: "DISMISSED" });
  }

  discard(login: string, id: number): Review {
    const pending = this.#pending(login, id);
    this.all = this.all.filter((one) => one !== pending);
    this.#drafts.delete(id);
    return pending;
  }

  #publish(pending: Review, state: string): Review {
    for (const comment of this.commentsOf(pending.id))
      this.#pull.reviewComments.push(Object.assign(comment, { pull_request_review_id: pending.id }));
    this.#drafts.delete(pending.id);
    this.#pull.notifications++;
    return Object.assign(pending, { state, submitted_at: this.#pull.now() });
  }

  #check(login: string, { event, body }: Submission): void {
    if (event !== "APPROVE" && !body) throw unprocessable("Body is required");
    if (event !== "COMMENT" && login === this.#pull.describe().user.login)
      throw unprocessable(`Can not ${event === "APPROVE" ? "approve" : "request changes on"} your own pull request`);
  }

  #hasPending(login: string): boolean {
    return this.seenBy(login).some(({ state }) => state === "PENDING");
  }

  #pending(login: string, id: number): Review {
    const found = this.seenBy(login).find((one) => one.id === id);
    if (!found) throw notFound();
    if (found.state !== "PENDING") throw unprocessable("Review has already been submitted.");
    return found;
  }
}
