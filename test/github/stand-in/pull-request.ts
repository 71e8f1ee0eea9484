import { type NewComment, Reviews } from "./reviews.ts";
import {
  diffEntry,
  type IssueComment,
  invalid,
  issueComment,
  notFound,
  type Place,
  type PullRequest,
  type RequestOf,
  type ReviewComment,
  reviewComment,
  type Schemas,
  user,
  WEB,
} from "./shapes.ts";

export type NewReviewComment = RequestOf<"pulls/create-review-comment">;

/** The fields that a request may have. Leaving one out, or adding one that GitHub does not publish, fails to compile. */
const REVIEW_FIELDS: Record<keyof NewReviewComment, "string" | "number"> = {
  body: "string",
  commit_id: "string",
  path: "string",
  position: "number",
  side: "string",
  line: "number",
  start_line: "number",
  start_side: "string",
  in_reply_to: "number",
  subject_type: "string",
};

type BodyOnly = RequestOf<"issues/create-comment"> &
  RequestOf<"issues/update-comment"> &
  RequestOf<"pulls/update-review-comment"> &
  RequestOf<"pulls/create-reply-for-review-comment">;
const BODY_FIELDS: Record<keyof BodyOnly, "string"> = { body: "string" };

/** Pull request 7 of acme/site, from `feature` into `main` of a real repository. */
export class PullRequestState {
  reviewComments: ReviewComment[] = [];
  issueComments: IssueComment[] = [];
  readonly reviews: Reviews = new Reviews(this);
  /** How often everyone who follows the pull request was notified. */
  notifications = 0;
  /** The head, as `OWNER:BRANCH`. */
  label = "acme:feature";
  /** Who resolved each resolved thread, by the id of its first comment. */
  readonly resolved = new Map<number, string>();
  readonly git: (...args: string[]) => string;
  #lastId = 4_000_000_000;
  #clock = Date.now();
  #head = "";
  #base = "";
  #files: Schemas["diff-entry"][] = [];

  constructor(git: (...args: string[]) => string) {
    this.git = git;
    this.sync();
  }

  /** As after `git push`. Comments on earlier commits become outdated. */
  sync(): void {
    [this.#head = "", this.#base = ""] = this.git("rev-parse", "feature", "main").split("\n");
    const diff = this.git("-c", "core.quotePath=false", "diff", "--no-renames", "main...feature");
    this.#files = diff.split(/^diff --git /m).flatMap((part) => {
      const [, path, patch] = /^a\/(.+?) b\/.*?\n(@@.*?)\n?$/s.exec(part) ?? [];
      return path && patch ? [diffEntry(path, patch)] : [];
    });
    for (const comment of this.reviewComments) if (comment.commit_id !== this.#head) comment.line = null;
  }

  describe(): PullRequest {
    const head = { ref: this.label.replace(/.*:/, ""), sha: this.#head, label: this.label };
    const base = { ref: "main", sha: this.#base, label: "acme:main" };
    return { number: 7, state: "open", html_url: `${WEB}/pull/7`, user: user("author"), head, base };
  }

  files(): Schemas["diff-entry"][] {
    return this.#files;
  }

  comment(login: string, request: NewComment): ReviewComment {
    return this.reviews.single(login, this.draft(login, request));
  }

  /** A comment that is valid, and not yet part of the pull request. */
  draft(login: string, request: NewComment): ReviewComment {
    checkFields(request, REVIEW_FIELDS);
    const { path, commit_id = this.#head, line, start_line, side = "RIGHT", start_side, subject_type } = request;
    const patch = this.#files.find(({ filename }) => filename === path)?.patch;
    if (commit_id !== this.#head) throw invalid("commit_id", "is not part of the pull request");
    if (!patch) throw invalid("pull_request_review_thread.path", "could not be resolved");
    const common = { path, commit_id, original_commit_id: commit_id, side };
    if (subject_type === "file") return this.#make(login, request.body, { ...common, subject_type, diff_hunk: "" });

    if (line === undefined) throw invalid("line", "is missing");
    if (start_line !== undefined && (start_line >= line || start_side !== side))
      throw invalid("pull_request_review_thread.start_line", "must precede the end line, on the same side");
    const diff_hunk = hunkUpTo(patch, side, start_line ?? line, line);
    if (!diff_hunk) throw invalid("pull_request_review_thread.line", "must be part of the diff");
    const start = { start_line: start_line ?? null, original_start_line: start_line ?? null };
    const lines = { ...start, start_side: start_line ? side : null, line, original_line: line };
    return this.#make(login, request.body, { ...common, ...lines, subject_type: "line", diff_hunk });
  }

  reply(login: string, id: number, request: BodyOnly): ReviewComment {
    return this.reviews.single(login, this.draftReply(login, id, request));
  }

  draftReply(login: string, id: number, request: BodyOnly): ReviewComment {
    checkFields(request, BODY_FIELDS);
    const root = this.reviewComments.find((comment) => comment.id === id);
    if (!root) throw notFound();
    if (root.in_reply_to_id) throw invalid("in_reply_to", "must be a thread's first comment");
    return this.#make(login, request.body, { ...root, in_reply_to_id: id });
  }

  general(login: string, request: BodyOnly): IssueComment {
    checkFields(request, BODY_FIELDS);
    const comment = issueComment(this.nextId(), login, request.body, this.now());
    this.issueComments.push(comment);
    this.notifications++;
    return comment;
  }

  edit<Comment extends ReviewComment | IssueComment>(comment: Comment | undefined, request: BodyOnly): Comment {
    checkFields(request, BODY_FIELDS);
    if (!comment) throw notFound();
    return Object.assign(comment, { body: request.body, updated_at: this.now() });
  }

  remove(id: number): void {
    this.reviewComments = this.reviewComments.filter((comment) => comment.id !== id);
    this.issueComments = this.issueComments.filter((comment) => comment.id !== id);
  }

  #make(login: string, body: string, place: Place): ReviewComment {
    return reviewComment(this.nextId(), login, body, this.now(), place);
  }

  nextId(): number {
    return ++this.#lastId;
  }

  now(): string {
    this.#clock += 1000;
    return new Date(this.#clock).toISOString().replace(/\.\d+/, "");
  }
}

function checkFields(request: { body: string }, fields: Record<string, string>): void {
  const odd = Object.entries(request).find(([name, value]) => value !== undefined && typeof value !== fields[name]);
  if (odd) throw invalid(odd[0], "is not a permitted key, or has the wrong type");
  if (!request.body?.trim()) throw invalid("body", "cannot be blank");
  if ([...request.body].length > 65_536) throw invalid("body", "is too long (maximum is 65536 characters)");
}

/** The hunk that holds both lines, cut off after the last. */
function hunkUpTo(patch: string, side: "LEFT" | "RIGHT", first: number, last: number): string | undefined {
  for (const hunk of patch.split(/^(?=@@)/m)) {
    const rows = hunk.replace(/\n$/, "").split("\n");
    const start = Number((side === "LEFT" ? /-(\d+)/ : /\+(\d+)/).exec(hunk)?.[1]);
    const shown = rows.flatMap((row, index) => ((side === "LEFT" ? /^[ -]/ : /^[ +]/).test(row) ? [index] : []));
    const end = shown[last - start];
    if (first >= start && end !== undefined) return rows.slice(0, end + 1).join("\n");
  }
  return undefined;
}
