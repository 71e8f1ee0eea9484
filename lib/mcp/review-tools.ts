import { z } from "zod";
import { branchStatus } from "../core/operations/branch-status.ts";
import { type DiffFile, diff } from "../core/operations/diff.ts";
import { inbox } from "../core/operations/inbox.ts";
import { perform } from "../core/operations/operation.ts";
import { requestReview } from "../core/operations/request-review.ts";
import { approve, requestChanges } from "../core/operations/verdict.ts";
import { REASONS } from "../core/review/inbox.ts";
import { VERDICTS } from "../model/events.ts";
import { PAGE_FIELDS, PAGE_SHAPE, type PageInput } from "./pages.ts";
import { AUTHOR, COMMENT } from "./schemas.ts";
import { bytesOf, MAX_BYTES } from "./size.ts";
import { type Tool, toolFor, withoutAuthor } from "./tool.ts";

/** A longer file's patch comes in several pieces, so that none is cut. */
const PIECE_BYTES = MAX_BYTES / 3;

const VERDICT = z.object({
  author: AUTHOR,
  verdict: z.enum(VERDICTS),
  stale: z.boolean().describe("The change differs from the one that it was given on"),
  verified: z.boolean(),
  body: z.string(),
  at: z.string(),
});
const REQUEST = z.object({ reviewer: AUTHOR, author: AUTHOR, body: z.string(), at: z.string() });
const BRIEF = COMMENT.pick({ id: true, documentId: true, author: true, body: true });
const THREAD = z.object({ comment: BRIEF, replies: z.array(BRIEF) });

/** The tools for rounds of review. */
export const REVIEW_TOOLS = {
  inbox: {
    description:
      "What waits for you on every fetched branch: reviews to give, mentions and replies. Most pressing first.",
    fields: PAGE_FIELDS,
    output: {
      items: z.array(
        z.object({
          reason: z.enum(REASONS),
          branch: z.string(),
          ref: z.string(),
          body: z.string(),
          comment: BRIEF.optional(),
        }),
      ),
      ...PAGE_SHAPE,
    },
    async run({ workspace, input, pages }): Promise<object> {
      const all = (await perform(workspace, inbox, {})).map((item) => ({
        id: item.comment?.id ?? `${item.reason} ${item.branch}`,
        item,
      }));
      const { items, ...page } = pages.of(all, input as PageInput);
      return { items: items.map(({ item }) => item), ...page };
    },
  },
  status: {
    description: "Where a branch's review stands: the verdicts, who is asked, the open threads, and whose turn it is.",
    fields: branchStatus.fields,
    output: {
      branch: z.string().nullable(),
      verdicts: z.array(VERDICT),
      requests: z.array(REQUEST),
      openThreads: z.number(),
      unsent: z.number(),
      turn: z.array(z.object({ person: AUTHOR, role: z.string(), reason: z.string() })),
    },
    run: ({ workspace, input }) => perform(workspace, branchStatus, input),
  },
  diff: {
    description:
      "A branch's change, with its open threads. Each patch line starts with its old and new number, which add takes " +
      "as oldLine and newLine. In a later round, sinceReview gives only what the author changed since you looked.",
    fields: { ...withoutAuthor(diff.fields), cursor: PAGE_FIELDS.cursor },
    output: {
      fingerprint: z.string().describe("Give it to approve, to be sure that you approve what you read"),
      files: z
        .array(z.object({ path: z.string(), patch: z.string(), threads: z.array(THREAD) }))
        .describe("A long file comes in pieces"),
      threads: z.array(THREAD).describe("On the branch as a whole, and on other files; only on the first page"),
      nextCursor: PAGE_SHAPE.nextCursor,
    },
    async run({ workspace, input: { cursor, ...input }, pages }): Promise<object> {
      const { files, threads, ...rest } = await perform(workspace, diff, input);
      const head = { ...rest, threads: cursor ? [] : threads };
      const { items, nextCursor } = pages.beside(head, files.flatMap(piecesOf), cursor);
      return { ...head, files: items.map(({ id: _, ...piece }) => piece), nextCursor };
    },
  },
  request_review: toolFor(requestReview, {
    description: "Ask people to review this branch's committed change. Then call wait for their verdicts.",
    as: ["requests", z.array(REQUEST)],
  }),
  approve: toolFor(approve, {
    description: "Approve this branch's committed change, under your own name. It goes stale if the code changes.",
    as: ["verdict", VERDICT],
  }),
  request_changes: toolFor(requestChanges, {
    description:
      "Ask for changes to this branch, saying why in body. It blocks the merge until you approve or withdraw.",
    as: ["verdict", VERDICT],
  }),
} satisfies Record<string, Tool>;

function piecesOf({ hunks, threads, fingerprint, ...file }: DiffFile): { id: string }[] {
  const signs = { context: " ", added: "+", removed: "-" };
  const lines = hunks.flatMap((hunk) => [
    hunk.heading ? `@@ ${hunk.heading}` : "@@",
    ...hunk.lines.map(({ kind, oldLine = "", newLine = "", text }) => `${oldLine}\t${newLine}\t${signs[kind]}${text}`),
  ]);
  const patches: string[][] = [[]];
  let room = PIECE_BYTES;
  for (const line of lines) {
    if (room <= 0) {
      patches.push([]);
      room = PIECE_BYTES;
    }
    patches.at(-1)?.push(line);
    room -= bytesOf(line);
  }
  // With the fingerprint in its id, a file that changes between two pages is given again.
  return patches.map((patch, index) => ({
    id: `${file.path} ${fingerprint} ${index}`,
    ...file,
    patch: patch.join("\n"),
    threads: index === 0 ? threads : [],
  }));
}
