import { type Fields, REF_FIELD } from "../fields.ts";
import { FILTER_FIELDS, type Filter, messageMatcher, selectThreads, type ThreadsInput } from "../query/filter.ts";
import type { View } from "../read/view.ts";
import type { Comment, Conversation } from "../results/comment.ts";
import { presentReply, presentRoot, presentThread } from "../results/present.ts";
import type { Operation } from "./operation.ts";

export interface ListInput extends ThreadsInput {
  /** A comment's id, for the replies to it; or `all`, for each first comment followed by its replies. */
  parent?: string;
}

const THREADS_FIELDS: Fields<ThreadsInput> = { ...FILTER_FIELDS, ref: REF_FIELD };

export const threads: Operation<ThreadsInput, Conversation[]> = {
  name: "threads",
  summary: "List threads, each with its replies",
  fields: THREADS_FIELDS,
  run: async (draft, input) => (await selectThreads(await draft.at(input.ref), input)).map(presentThread),
};

export const list: Operation<ListInput, Comment[]> = {
  name: "list",
  summary: "List threads, in document order",
  fields: {
    ...THREADS_FIELDS,
    parent: { type: "string", describe: "List the replies to this comment; with 'all', comments and replies" },
  },
  async run(draft, input): Promise<Comment[]> {
    const view = await draft.at(input.ref);
    if (input.parent === undefined) return (await selectThreads(view, input)).map(presentRoot);
    return input.parent === "all" ? listWithReplies(view, input) : listReplies(view, input.parent, input);
  },
};

async function listWithReplies(view: View, filter: Filter): Promise<Comment[]> {
  const matches = messageMatcher(filter);
  return (await selectThreads(view, filter, { anyMessage: true })).flatMap((placed) => [
    ...(matches(placed.thread.root) ? [presentRoot(placed)] : []),
    ...placed.thread.replies.filter(matches).map((reply) => presentReply(placed, reply)),
  ]);
}

/** Whoever names a thread wants its replies even if it is closed, so here the status is `all` by default. */
async function listReplies(view: View, parent: string, filter: Filter): Promise<Comment[]> {
  const { id, thread } = await view.find(parent);
  const { document, state, status = "all" } = filter;
  const [placed] = await selectThreads(view, { document, state, status, allBranches: true }, { among: [thread] });
  if (!placed) return [];
  return thread.replies
    .filter(messageMatcher(filter))
    .filter((reply) => id === thread.id || reply.event.inReplyTo === id)
    .map((reply) => presentReply(placed, reply));
}
