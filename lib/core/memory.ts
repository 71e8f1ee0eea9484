import { compareText } from "../model/collections.ts";
import type { Author, MemoryEvent } from "../model/events.ts";
import type { Fields } from "./fields.ts";
import { FILTER_FIELDS, type Filter, writerMatcher } from "./filter.ts";
import type { View } from "./view.ts";

/** A note about the repository as a whole. */
export interface Memory {
  id: string;
  summary: string;
  details?: string;
  /** A topic to file it under. Several memories can share one. */
  key?: string;
  author: Author;
  createdAt: string;
  /** The branch that it was written on. */
  branch?: string;
  run?: string;
}

export interface MemoryFilter extends Pick<Filter, "author" | "branch" | "run"> {
  key?: string;
}

export const MEMORY_FILTER_FIELDS: Fields<MemoryFilter> = {
  key: { type: "string", describe: "Only with this key" },
  author: FILTER_FIELDS.author,
  branch: FILTER_FIELDS.branch,
  run: FILTER_FIELDS.run,
};

/** Oldest first. */
export async function selectMemories(view: View, filter: MemoryFilter = {}): Promise<Memory[]> {
  const key = filter.key?.normalize("NFC");
  return (await view.memories())
    .filter(writerMatcher(filter))
    .filter((memory) => key === undefined || memory.key?.normalize("NFC") === key)
    .sort((a, b) => compareText(a.at, b.at) || compareText(a.id, b.id))
    .map(presentMemory);
}

export function presentMemory({ id, body, details, key, by, at, branch, run }: MemoryEvent): Memory {
  const memory: Memory = { id, summary: body, author: { id: by.id, name: by.name }, createdAt: at };
  if (details !== undefined) memory.details = details;
  if (key !== undefined) memory.key = key;
  if (branch !== undefined) memory.branch = branch;
  if (run !== undefined) memory.run = run;
  return memory;
}
