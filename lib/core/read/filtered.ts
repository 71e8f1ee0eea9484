import { asStored, filtersOf, hasFilters } from "../../git/filters.ts";
import { decodeText } from "../../text/decode.ts";
import type { View } from "./view.ts";

/** A file of the work tree that git stores otherwise than it is on disk. A diff counts the stored lines. */
export interface Filtered {
  /** Empty if what git stores is not text, or is not known. */
  stored: string;
  /** The number on disk of each stored line that is there. */
  linesOnDisk: Map<number, number>;
}

/** Those of some documents that a clean filter changes, as one that strips notebooks or encrypts does. */
export async function readFiltered(view: View, paths: readonly string[]): Promise<Map<string, Filtered>> {
  const { workspace, snapshot } = view;
  const mayBeFiltered = !snapshot.commit && paths.length > 0 && hasFilters(await view.everydaySettings());
  const filters = await filtersOf(workspace.git, mayBeFiltered ? paths : []);
  const filtered = new Map<string, Filtered>();
  for (const [path, { text }] of await snapshot.readDocuments(filters.keys())) {
    if (!text?.source) continue;
    const bytes = await asStored(workspace.git, path, filters.get(path) ?? "", text.source);
    const stored = (bytes && decodeText(bytes)?.text) ?? "";
    if (stored === text.source) continue;
    filtered.set(path, { stored, linesOnDisk: await pairLines(stored, text.source) });
  }
  return filtered;
}

/** Undefined for a line of the diff that the filter wrote. */
export function lineOnDisk(file: Filtered | undefined, line: number): number | undefined {
  return file ? file.linesOnDisk.get(line) : line;
}

/** For a line on disk that the filter leaves out, the nearest above it that the diff has. */
export function lineInDiff(file: Filtered | undefined, line: number): number | undefined {
  return file ? [...file.linesOnDisk].findLast(([, onDisk]) => onDisk <= line)?.[0] : line;
}

/** The number in `to` of each line of `from` that it has too. */
export async function pairLines(from: string, to: string): Promise<Map<number, number>> {
  const { compare } = await import("../../text/compare.ts");
  const pairs = new Map<number, number>();
  let [fromLine, toLine] = [1, 1];
  for (const { isKept, before, after } of compare(from.split("\n"), to.split("\n"), String)) {
    if (isKept) for (const index of before.keys()) pairs.set(fromLine + index, toLine + index);
    fromLine += before.length;
    toLine += after.length;
  }
  return pairs;
}
