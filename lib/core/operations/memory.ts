import { invalidInput, MarginError } from "../../model/errors.ts";
import type { MemoryEvent } from "../../model/events.ts";
import { LIMITS } from "../../model/limits.ts";
import { checkIdPrefix, checkLabel, checkSize } from "../../model/rules.ts";
import { MEMORIES_LOG } from "../../store/log-paths.ts";
import { PURGE_FIELD, REF_FIELD } from "../fields.ts";
import { MEMORY_FILTER_FIELDS, type MemoryFilter, selectMemories } from "../query/memories.ts";
import { type Memory, presentMemory } from "../results/memory.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export interface MemoryAddInput extends WriterInput {
  summary: string;
  details?: string;
  /** A topic to file it under. Several memories can share one. */
  key?: string;
}

export interface MemoryListInput extends MemoryFilter {
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
}

export interface MemoryRemoveInput extends WriterInput {
  id: string;
  /** In the side layout: also takes its text out of the logs, the journal and the side branch's history. This syncs. */
  purge?: boolean;
}

export const memoryAdd: Operation<MemoryAddInput, Memory> = {
  name: "memory add",
  summary: "Keep a note about the repository",
  fields: {
    summary: { type: "string", required: true, aliases: ["m"], describe: "What to remember, in a sentence" },
    details: { type: "string", describe: "More about it, in Markdown" },
    key: { type: "string", describe: "A topic to file it under" },
    ...WRITER_FIELDS,
  },
  async run(draft, input): Promise<Memory> {
    const { summary, details, key } = input;
    if (summary.trim() === "") throw invalidInput("the summary is empty", 'Give one with --summary "TEXT".');
    const memory: MemoryEvent = {
      ...(await draft.sign(MEMORIES_LOG, input)),
      type: "memory",
      body: checkSize(summary, "the summary", LIMITS.body),
      details: details ? checkSize(details, "the text of the details", LIMITS.body) : undefined,
      key: key === undefined ? undefined : checkLabel(key, "the key"),
      branch: (await draft.head()).branch,
    };
    draft.appendToMemories(memory);
    return presentMemory(memory);
  },
};

export const memoryList: Operation<MemoryListInput, Memory[]> = {
  name: "memory list",
  summary: "List the notes about the repository, oldest first",
  fields: { ...MEMORY_FILTER_FIELDS, ref: REF_FIELD },
  run: async (draft, input) => selectMemories(await draft.at(input.ref), input),
};

export const memoryRemove: Operation<MemoryRemoveInput, Memory> = {
  name: "memory remove",
  summary: "Hide a note; its text stays in the log and in git history",
  fields: {
    id: { type: "string", required: true, describe: "A memory's id, or a unique prefix of four or more characters" },
    purge: PURGE_FIELD,
    ...WRITER_FIELDS,
  },
  async run(draft, input): Promise<Memory> {
    const prefix = checkIdPrefix(input.id);
    const purging = input.purge ? await import("../sharing/side/purge.ts") : undefined;
    const candidates = await (purging?.memoriesToPurge(draft) ?? draft.memories(prefix));
    const matches = candidates.filter(({ id }) => id.startsWith(prefix)).map(presentMemory);
    const [memory, rival] = matches;
    if (!memory) {
      const hint = "`margin memory list` shows the ids on this branch.";
      throw new MarginError("not-found", `no such memory '${input.id}'`, { hint });
    }
    if (rival) {
      const ids = matches
        .map(({ id }) => id)
        .sort()
        .slice(0, 10);
      throw invalidInput(`id '${input.id}' matches ${matches.length} memories`, `Type more of it: ${ids.join(", ")}`, {
        field: "id",
        candidates: ids,
      });
    }
    const signature = await draft.sign(MEMORIES_LOG, input);
    draft.appendToMemories({ ...signature, type: "delete", thread: memory.id, seen: [memory.id] });
    if (purging) draft.afterCommit(() => purging.purge(draft, memory.id, MEMORIES_LOG));
    return memory;
  },
};
