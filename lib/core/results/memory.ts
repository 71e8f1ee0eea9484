import { type Author, copyAuthor, type MemoryEvent } from "../../model/events.ts";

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

export function presentMemory({ id, body, details, key, by, at, branch, run }: MemoryEvent): Memory {
  const memory: Memory = { id, summary: body, author: copyAuthor(by), createdAt: at };
  if (details !== undefined) memory.details = details;
  if (key !== undefined) memory.key = key;
  if (branch !== undefined) memory.branch = branch;
  if (run !== undefined) memory.run = run;
  return memory;
}
