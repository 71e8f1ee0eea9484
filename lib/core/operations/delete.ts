import type { Thread } from "../../model/thread.ts";
import { ID_FIELD, PURGE_FIELD } from "../fields.ts";
import { type Found, requireMessage } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import { branchToRecord, type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface DeleteInput extends ThreadWriterInput {
  id: string;
  /** In the side layout: also takes its text out of the logs, the journal and the side branch's history. This syncs. */
  purge?: boolean;
}

export const deleteComment: Operation<DeleteInput, Comment> = {
  name: "delete",
  summary: "Hide a comment or reply; its text stays in the log and in git history",
  fields: {
    id: ID_FIELD,
    purge: PURGE_FIELD,
    ...THREAD_WRITER_FIELDS,
  },
  async run(draft, input): Promise<Comment> {
    const purging = input.purge ? await import("../sharing/side/purge.ts") : undefined;
    const found: Found & { undeleted?: Thread } = await (purging?.findToPurge(draft, input.id) ?? draft.find(input.id));
    const target = requireMessage(found).event.id;
    const branch = await branchToRecord(draft);
    const { thread } = await draft.extend(found.thread, { type: "delete", target, branch }, input);
    if (purging) draft.afterCommit(() => purging.purge(draft, target, thread.log));
    if (target === thread.id) return presentMessage(draft, thread, target);
    // A deleted reply has no place in its thread any more, so it is described from before.
    const { concurrentEdits: _, ...reply } = await presentMessage(draft, found.undeleted ?? found.thread, target);
    return { ...reply, body: "", tags: [], updatedAt: thread.updatedAt, placeholder: "deleted" };
  },
};
