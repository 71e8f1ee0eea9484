import { ID_FIELD } from "../fields.ts";
import { requireMessage } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import { type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface DeleteInput extends ThreadWriterInput {
  id: string;
}

export const deleteComment: Operation<DeleteInput, Comment> = {
  name: "delete",
  summary: "Hide a comment or reply; its text stays in the log and in git history",
  fields: { id: ID_FIELD, ...THREAD_WRITER_FIELDS },
  async run(draft, input): Promise<Comment> {
    const found = await draft.find(input.id);
    const target = requireMessage(found).event.id;
    const { thread } = await draft.extend(found.thread, { type: "delete", target }, input);
    if (target === thread.id) return presentMessage(draft, thread, target);
    // A deleted reply has no place in its thread any more, so it is described from before.
    const { concurrentEdits: _, ...reply } = await presentMessage(draft, found.thread, target);
    return { ...reply, body: "", tags: [], updatedAt: thread.updatedAt, placeholder: "deleted" };
  },
};
