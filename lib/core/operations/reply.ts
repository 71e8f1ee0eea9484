import { checkBody, checkTags, shortId } from "../../model/rules.ts";
import type { Thread } from "../../model/thread.ts";
import { BODY_FIELD, ID_FIELD, TAG_FIELD, toList } from "../fields.ts";
import type { Found } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import type { Draft } from "../write/draft.ts";
import { type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface ReplyInput extends ThreadWriterInput {
  /** The id of the thread, or of a reply in it. */
  id: string;
  body: string;
  tag?: string | readonly string[];
}

export const reply: Operation<ReplyInput, Comment> = {
  name: "reply",
  summary: "Reply to a thread",
  fields: { id: ID_FIELD, body: BODY_FIELD, tag: TAG_FIELD, ...THREAD_WRITER_FIELDS },
  async run(draft, input): Promise<Comment> {
    const { id, thread } = await addReply(draft, await draft.find(input.id), input);
    if (thread.status !== "open") {
      const message = `The thread stays ${thread.status}. \`margin reopen ${shortId(thread.id)}\` opens it again.`;
      draft.workspace.warn({ level: "hint", message });
    }
    return presentMessage(draft, thread, id);
  },
};

export async function addReply(
  draft: Draft,
  { id, thread }: Pick<Found, "id" | "thread">,
  input: Partial<Omit<ReplyInput, "id">>,
): Promise<{ id: string; thread: Thread }> {
  const body = checkBody(input.body);
  const tags = checkTags(toList(input.tag));
  const { branch } = await draft.head();
  const inReplyTo = id === thread.id ? undefined : id;
  return draft.extend(
    thread,
    { type: "reply", body, inReplyTo, tags: tags.length > 0 ? tags : undefined, branch },
    input,
  );
}
