import { z } from "zod";
import type { Offset } from "../../anchor/describe/by-quote.ts";
import { isRecord } from "../../model/shapes.ts";
import { count, maybe, oneOrMany, optionalText } from "./schema.ts";
import type { SourcePassage } from "./source.ts";

/** Other types have other fields, some of these names among them. */
const position = maybe(count).catch(undefined);

const selector = z.object({
  type: optionalText,
  exact: optionalText,
  prefix: optionalText,
  suffix: optionalText,
  start: position,
  end: position,
  value: optionalText,
  isRefining: z.boolean(),
});

/** A selector and all that refine it, as one list. */
function unnest(value: unknown): unknown[] {
  const all = [value ?? []].flat().map((item) => ({ item, isRefining: false }));
  for (const { item } of all) {
    // The list grows as it is read. YAML's aliases can make a cycle.
    if (!isRecord(item) || all.length > 100) continue;
    for (const inner of [item.refinedBy ?? []].flat()) all.push({ item: inner, isRefining: true });
  }
  return all.map(({ item, isRefining }) => (isRecord(item) ? { ...item, isRefining } : { isRefining }));
}

/** The selectors of a web annotation, as W3C, Hypothesis and rw write them. */
export const webSelectors = z.preprocess(unnest, oneOrMany(selector));

export function toPassage(selectors: z.output<typeof webSelectors>, unit: Offset["unit"]): SourcePassage | undefined {
  if (selectors.length === 0) return undefined;
  // A position that refines another selector counts from the start of that.
  const { start, end } = selectors.find(({ type, isRefining }) => type === "TextPositionSelector" && !isRefining) ?? {};
  const offsets = start === undefined || end === undefined ? undefined : { start, end, unit };
  return {
    quotes: selectors.flatMap(({ type, exact, prefix, suffix }) =>
      type === "TextQuoteSelector" && exact ? [{ exact, prefix, suffix, offset: offsets }] : [],
    ),
    fragment: selectors.find(({ type }) => type === "FragmentSelector")?.value,
    offsets,
  };
}
