import { z } from "zod";
import { GitHubError } from "../../core/github/transport.ts";
import { isObjectId } from "../../model/anchor.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { NO_TIME } from "../common/foreign-ids.ts";

/** Ids have 64 bits, so they are kept as text. */
const id = z.union([z.number().int(), z.bigint(), z.string().regex(/^\d+$/)]).transform(String);
/** An id that is too short to be looked up safely counts as none. */
const maybeCommit = z
  .string()
  .regex(/^[0-9a-f]*$/)
  .nullish()
  .transform((id) => (isObjectId(id) ? id : undefined));
const line = z.number().int().positive().nullish().catch(undefined);
const side = z.enum(["LEFT", "RIGHT"]).nullish();
const time = z.iso.datetime({ offset: true }).transform((text) => new Date(text).toISOString());

const User = z.object({ login: z.string(), type: z.string().optional() });

export const Account = User.extend({ email: z.string().nullish() });
export type Account = z.infer<typeof Account>;

const branch = z.object({ ref: z.string().optional(), sha: maybeCommit }).optional();

export const PullRequestReply = z.object({
  number: z.number().int(),
  html_url: z.string().optional(),
  user: User.nullish(),
  head: branch,
  base: branch,
});
export type PullRequestReply = z.infer<typeof PullRequestReply>;

/** With whatever the reply left out taken from the clone. */
export interface PullRequest extends PullRequestReply {
  head: { ref: string; sha: string };
  base: { ref: string; sha: string };
}

export const ChangedFile = z.object({
  filename: z.string(),
  previous_filename: z.string().optional(),
  patch: z.string().nullish(),
});
export type ChangedFile = z.infer<typeof ChangedFile>;

const GeneralComment = z.object({
  id,
  body: z.string().default(""),
  user: User.nullish(),
  author_association: z.string().optional(),
  created_at: time.default(NO_TIME),
  updated_at: time.default(NO_TIME),
  html_url: z.string().optional(),
});

const ReviewComment = GeneralComment.extend({
  path: z.string(),
  in_reply_to_id: id.nullish(),
  subject_type: z.string().nullish(),
  diff_hunk: z.string().nullish(),
  commit_id: maybeCommit,
  original_commit_id: maybeCommit,
  line,
  start_line: line,
  original_line: line,
  original_start_line: line,
  side,
  start_side: side,
});

export const GeneralNote = GeneralComment.transform((note) => ({ ...note, kind: "general" as const }));
export const ReviewNote = ReviewComment.transform((note) => ({ ...note, kind: "review" as const }));
export type ReviewNote = z.infer<typeof ReviewNote>;

/** A comment as GitHub holds it: on the diff, in the pull request's general conversation, or as a review's summary. */
export type Note = ReviewNote | (z.infer<typeof GeneralComment> & { kind: "general" | "summary" });

/** A verdict or a summary, and the wrapping of the comments that were posted with it. */
export const Review = z.object({
  id,
  node_id: z.string().optional(),
  state: z.string(),
  body: z
    .string()
    .nullish()
    .transform((body) => body ?? ""),
  user: User.nullish(),
  author_association: z.string().optional(),
  submitted_at: time.nullish(),
  commit_id: maybeCommit,
  html_url: z.string().optional(),
});
export type Review = z.infer<typeof Review>;

/** GitHub does not say when a summary was edited. */
export const SummaryNote = Review.transform(asSummary);

export function asSummary({ id, body, user, author_association, html_url, submitted_at }: Review): Note {
  const time = submitted_at ?? NO_TIME;
  return { kind: "summary", id, body, user, author_association, html_url, created_at: time, updated_at: time };
}

const OUTSIDERS = ["NONE", "MANNEQUIN", "FIRST_TIMER", "FIRST_TIME_CONTRIBUTOR", "CONTRIBUTOR"];

/** Whether it is from the repository's owner, a member, a collaborator or an app. */
export function isFromInsider({ user, author_association = "" }: Note | Review): boolean {
  return !OUTSIDERS.includes(author_association) || user?.type === "Bot";
}

const VERDICTS = new Map<string, VerdictEvent["verdict"]>([
  ["APPROVED", "approved"],
  ["CHANGES_REQUESTED", "changes-requested"],
  ["DISMISSED", "withdrawn"],
]);

/** Anyone can review a public pull request. GitHub does not count an outsider's verdict, so here it is none. */
export function verdictOf(review: Review): VerdictEvent["verdict"] | undefined {
  return isFromInsider(review) ? VERDICTS.get(review.state) : undefined;
}

export const FileContents = z.object({ encoding: z.literal("base64"), content: z.string() });

const ReviewThread = z.object({
  id: z.string(),
  isResolved: z.boolean(),
  resolvedBy: User.nullish(),
  comments: z.object({ nodes: z.array(z.object({ fullDatabaseId: id.nullish() }).nullable()) }),
});
export type ReviewThread = z.infer<typeof ReviewThread>;

export const ReviewThreadsPage = z.object({
  repository: z.object({
    pullRequest: z.object({
      reviewThreads: z.object({
        pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }).optional(),
        nodes: z.array(ReviewThread.nullable()),
      }),
    }),
  }),
});

export function readReply<Value>(shape: z.ZodType<Value>, reply: unknown): Value {
  const { success, data, error } = shape.safeParse(reply);
  if (success) return data;
  const field = error.issues[0]?.path.join(".");
  throw new GitHubError(
    "unsure",
    `GitHub's reply is not as documented${field ? `: its field '${field}' is missing or invalid` : ""}`,
    "If GITHUB_API_URL is set, check that it names the API.",
  );
}
