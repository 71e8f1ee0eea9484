import { compareText, compareTimes } from "../../model/collections.ts";
import type { Fields } from "../fields.ts";
import type { View } from "../read/view.ts";
import { type Memory, presentMemory } from "../results/memory.ts";
import { FILTER_FIELDS, type Filter, writerMatcher } from "./filter.ts";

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
    .sort((a, b) => compareTimes(a.at, b.at) || compareText(a.id, b.id))
    .map(presentMemory);
}
