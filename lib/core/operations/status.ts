import type { Status } from "../../model/events.ts";
import { shortId } from "../../model/rules.ts";
import { BODY_FIELD, IDS_FIELD } from "../fields.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import {
  branchToRecord,
  findThreads,
  type Operation,
  THREAD_WRITER_FIELDS,
  type ThreadWriterInput,
} from "./operation.ts";
import { addReply } from "./reply.ts";

export interface StatusInput extends ThreadWriterInput {
  /** One id or several. A reply's id stands for its thread. */
  id: string | readonly string[];
  /** A reply to add to each thread first. */
  body?: string;
}

function statusOperation(name: string, status: Status, summary: string): Operation<StatusInput, Comment[]> {
  return {
    name,
    summary,
    fields: {
      id: IDS_FIELD,
      body: { ...BODY_FIELD, describe: "A reply that says why, in Markdown" },
      ...THREAD_WRITER_FIELDS,
    },
    async run(draft, input): Promise<Comment[]> {
      const threads = await findThreads(draft, input.id);
      const branch = await branchToRecord(draft);
      const comments: Comment[] = [];
      for (let thread of threads) {
        if (input.body !== undefined) ({ thread } = await addReply(draft, { id: thread.id, thread }, input));
        if (thread.status === status)
          draft.workspace.warn({ level: "hint", message: `${shortId(thread.id)} was ${status} already.` });
        // Written even if nothing changes: another clone may have set the opposite status, and not shared it yet.
        ({ thread } = await draft.extend(thread, { type: "status", status, branch }, input));
        comments.push(await presentMessage(draft, thread, thread.id));
      }
      return comments;
    },
    toJson: (comments) => (comments.length === 1 ? comments[0] : comments),
  };
}

export const resolve = statusOperation("resolve", "resolved", "Close threads as dealt with");
export const dismiss = statusOperation("dismiss", "dismissed", "Close threads as not to be acted on");
export const reopen = statusOperation("reopen", "open", "Open closed threads again");
