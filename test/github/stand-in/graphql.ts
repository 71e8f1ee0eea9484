import { readFileSync } from "node:fs";
import { buildClientSchema, type ExecutionResult, graphql } from "graphql";
import type { PullRequestState } from "./pull-request.ts";

// Importing the package would parse its 6 MB twice, and build a schema of its own.
const published = new URL("schema.json", import.meta.resolve("@octokit/graphql-schema"));
const schema = buildClientSchema(JSON.parse(readFileSync(published, "utf8")));

interface Paging {
  first?: number;
  after?: string | null;
}

interface Addition {
  input: Record<"body" | "path" | "subjectType" | "pullRequestReviewId" | "pullRequestReviewThreadId", string>;
}

function numberOf(nodeId: string): number {
  return Number(nodeId.replace(/^._/, ""));
}

/** Runs a query against GitHub's published schema, which checks the query and the answer alike. */
export function execute(
  pull: PullRequestState,
  login: string,
  maxPage: number,
  request: { query: string; variables?: Record<string, unknown> },
): Promise<ExecutionResult> {
  const page = <Item>(items: Item[], { first, after }: Paging) => {
    if (!first || first > 100) throw new Error("You must provide a `first` value of at most 100.");
    const start = Number(after ?? 0);
    const end = start + Math.min(first, maxPage);
    return { nodes: items.slice(start, end), pageInfo: { hasNextPage: end < items.length, endCursor: String(end) } };
  };
  const thread = (id: number) => {
    const comments = pull.reviewComments.filter((comment) => (comment.in_reply_to_id ?? comment.id) === id);
    const resolver = pull.resolved.get(id);
    if (comments.length === 0) throw new Error("Could not resolve to a node with that global id.");
    const nodes = comments.map((comment) => ({ fullDatabaseId: String(comment.id) }));
    const resolvedBy = resolver && { login: resolver };
    return { id: `T_${id}`, isResolved: !!resolver, resolvedBy, comments: (paging: Paging) => page(nodes, paging) };
  };
  const change =
    (apply: (id: number) => void) =>
    ({ input }: { input: { threadId: string } }) => {
      // As for the token of a workflow or an app that lacks `contents: write`.
      if (login === "app") throw new Error("Resource not accessible by integration");
      const id = numberOf(input.threadId);
      apply(id);
      return { thread: thread(id) };
    };
  const roots = [...new Set(pull.reviewComments.map((comment) => comment.in_reply_to_id ?? comment.id))];
  const rootValue = {
    repository: { pullRequest: { reviewThreads: (paging: Paging) => page(roots.map(thread), paging) } },
    resolveReviewThread: change((id) => pull.resolved.set(id, login)),
    unresolveReviewThread: change((id) => pull.resolved.delete(id)),
    addPullRequestReviewThread: ({ input }: Addition) => {
      const subject_type = input.subjectType === "FILE" ? "file" : "line";
      const comment = pull.draft(login, { body: input.body, path: input.path, subject_type });
      pull.reviews.add(login, numberOf(input.pullRequestReviewId), comment);
      return { thread: { id: `T_${comment.id}` } };
    },
    addPullRequestReviewThreadReply: ({ input }: Addition) => {
      const comment = pull.draftReply(login, numberOf(input.pullRequestReviewThreadId), { body: input.body });
      pull.reviews.add(login, numberOf(input.pullRequestReviewId), comment);
      return { comment: { id: comment.node_id } };
    },
  };
  return graphql({ schema, rootValue, source: request.query, variableValues: request.variables });
}
