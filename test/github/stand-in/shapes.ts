// Every reply is built here, as a value of the type that GitHub publishes for it. A test runs tsc on this folder.
import type { components, operations } from "@octokit/openapi-types";

export type Schemas = components["schemas"];
export type RequestOf<Name extends keyof operations> =
  Required<operations[Name]> extends {
    requestBody: { content: { "application/json": infer Body } };
  }
    ? Body
    : never;

/** GitHub sends `line: null` for an outdated comment, though its description does not say so. */
export type ReviewComment = Omit<Schemas["pull-request-review-comment"], "line"> & { id: number; line?: number | null };
export type IssueComment = Schemas["issue-comment"] & { id: number; body: string };

export type Review = Schemas["pull-request-review"] & { id: number };

type Full = Schemas["pull-request"];
/** Only the fields that identify it: the whole has two repositories of some ninety fields each. */
export type PullRequest = Pick<Full, "number" | "state" | "html_url" | "user"> &
  Record<"head" | "base", Pick<Full["head"], "ref" | "sha" | "label">>;

export const WEB = "https://github.test/acme/site";

export function user(login: string): Schemas["simple-user"] {
  const url = `https://github.test/${login}`;
  return {
    login,
    id: 1,
    node_id: `U_${login}`,
    type: "User",
    site_admin: false,
    gravatar_id: null,
    url,
    avatar_url: url,
    html_url: url,
    followers_url: url,
    following_url: url,
    gists_url: url,
    starred_url: url,
    subscriptions_url: url,
    organizations_url: url,
    repos_url: url,
    events_url: url,
    received_events_url: url,
  };
}

/** Only the fields that say what it is. The first is open, and the second closed. */
export function issue(number: number): Pick<Schemas["issue"], "number" | "title" | "state" | "html_url"> {
  return {
    number,
    title: `Issue ${number}`,
    state: number === 1 ? "open" : "closed",
    html_url: `${WEB}/issues/${number}`,
  };
}

export function issueComment(id: number, login: string, body: string, time: string) {
  return {
    id,
    node_id: `C_${id}`,
    url: `${WEB}/comments/${id}`,
    html_url: `${WEB}/pull/7#issuecomment-${id}`,
    issue_url: `${WEB}/issues/7`,
    user: user(login),
    author_association: login === "stranger" ? "NONE" : "MEMBER",
    body,
    created_at: time,
    updated_at: time,
  } satisfies IssueComment;
}

export type Place = Pick<
  ReviewComment,
  | "path"
  | "diff_hunk"
  | "commit_id"
  | "original_commit_id"
  | "subject_type"
  | "line"
  | "original_line"
  | "side"
  | "start_line"
  | "original_start_line"
  | "start_side"
  | "in_reply_to_id"
>;

export function reviewComment(id: number, login: string, body: string, time: string, place: Place): ReviewComment {
  const { issue_url: href, ...common } = issueComment(id, login, body, time);
  return {
    ...place,
    ...common,
    html_url: `${WEB}/pull/7#discussion_r${id}`,
    pull_request_review_id: id,
    pull_request_url: href,
    _links: { self: { href }, html: { href }, pull_request: { href } },
  };
}

export function review(id: number, login: string, body: string, commit_id: string): Review {
  const { user, author_association, issue_url: href } = issueComment(id, login, body, "");
  const html_url = `${WEB}/pull/7#pullrequestreview-${id}`;
  const links = { html_url, pull_request_url: href, _links: { html: { href }, pull_request: { href } } };
  return { id, node_id: `R_${id}`, user, author_association, body, commit_id, state: "PENDING", ...links };
}

export function diffEntry(filename: string, patch: string): Schemas["diff-entry"] {
  const counts = { additions: 0, deletions: 0, changes: 0 };
  return { filename, patch, sha: null, status: "modified", blob_url: WEB, raw_url: WEB, contents_url: WEB, ...counts };
}

export function contentFile(path: string, text: string): Schemas["content-file"] {
  const content = Buffer.from(text).toString("base64").replace(/.{60}/g, "$&\n");
  const links = { url: WEB, git_url: null, html_url: null, download_url: null };
  const _links = { git: null, html: null, self: WEB };
  return { type: "file", encoding: "base64", size: text.length, name: path, path, content, sha: "", ...links, _links };
}

/** Ends a request with an error status. */
export class Refusal extends Error {
  readonly status: number;
  readonly body: Schemas["basic-error"] | Schemas["validation-error"] | Schemas["validation-error-simple"];
  readonly headers: Record<string, string>;

  constructor(status: number, body: Refusal["body"], headers: Record<string, string> = {}) {
    super(body.message);
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
}

export function invalid(field: string, message: string): Refusal {
  const errors = [{ resource: "PullRequestReviewComment", code: "custom", field, message }];
  return new Refusal(422, { message: "Validation Failed", documentation_url: WEB, errors });
}

/** The calls for reviews give their reasons as plain sentences. */
export function unprocessable(reason: string): Refusal {
  return new Refusal(422, { message: "Unprocessable Entity", documentation_url: WEB, errors: [reason] });
}

export function notFound(): Refusal {
  return new Refusal(404, { message: "Not Found" });
}
