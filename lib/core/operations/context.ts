import { REF_FIELD } from "../fields.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../query/filter.ts";
import { IncomingLinks } from "../query/incoming-links.ts";
import { selectMemories } from "../query/memories.ts";
import { type Context, cutToFit, toMarkdown } from "../results/context-text.ts";
import { presentThread } from "../results/present.ts";
import { findBlockingTasks } from "../tasks/blocking.ts";
import type { Operation } from "./operation.ts";

export interface ContextInput extends Filter {
  /** Includes the memories: all of them, whatever the filter. */
  memories?: boolean;
  /** Leaves out whole threads, from the end, until `markdown` is no longer than this. */
  maxChars?: number;
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
}

export interface ContextResult extends Context {
  /** The same, ready to paste into a prompt. */
  markdown: string;
}

export const context: Operation<ContextInput, ContextResult> = {
  name: "context",
  summary: "Print the open threads, ready to paste into a prompt",
  fields: {
    ...FILTER_FIELDS,
    memories: { type: "boolean", aliases: ["memory"], describe: "Include the notes about the repository" },
    maxChars: { type: "number", describe: "Leave out whole threads to stay within this many characters" },
    ref: REF_FIELD,
  },
  async run(draft, input): Promise<ContextResult> {
    const view = await draft.at(input.ref);
    const incoming = await IncomingLinks.of(view);
    const memories = input.memories ? await selectMemories(view) : [];
    const whole: Context = { threads: [], memories, omitted: { threads: 0, memories: 0 } };
    // A run that only answered has written in the thread too.
    const selected = await selectThreads(view, input, { anyMessage: input.run !== undefined });
    const mayWait = input.ready ? [] : selected.map(({ thread }) => thread);
    const tasks = await findBlockingTasks(view.workspace, mayWait, input.lookup);
    for (const placed of selected) {
      const blockers = (await incoming.openBlockers(placed.thread.id)).map(({ id }) => id);
      whole.threads.push({
        ...presentThread(placed),
        blockedBy: [...blockers, ...(tasks.get(placed.thread.id) ?? [])],
      });
    }
    const { kept, text } = cutToFit(whole, toMarkdown, input.maxChars);
    return { ...kept, markdown: text };
  },
  toJson: ({ markdown: _, ...data }) => data,
};
