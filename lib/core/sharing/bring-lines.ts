import { groupBy } from "../../model/collections.ts";
import { appendBytes, takesUtf8 } from "../../store/append.ts";
import { prepareToWrite, statIfPresent } from "../../store/files.ts";
import { readLogFile } from "../../store/log-files.ts";
import { contentLines, joinLines, type LogLine } from "../../store/log-lines.ts";
import { freshPart, isPart } from "../../store/parts.ts";
import { moveLines } from "../../store/rewrite.ts";
import type { Layout } from "../../store/setup-files.ts";
import { absentFrom, type FiledLine } from "./line-sets.ts";

/** One of the other branch's files, and the lines to take from it. */
export interface Arrival {
  path: string;
  all: readonly LogLine[];
  wanted: LogLine[];
  /** False if some of its lines must be left out. */
  isWhole: boolean;
}

/** Adds to the logs under `root` those of `lines` that they lack. */
export function bringLines(root: string, layout: Layout, lines: readonly FiledLine[]): void {
  for (const [path, own] of groupBy(absentFrom(root, lines), (one) => one.path)) {
    const all = own[0]?.all ?? [];
    const isWhole = own.length === all.length && own.every((one) => one.all === all);
    storeArrival(root, layout, { path, all, wanted: own.map(({ line }) => line), isWhole });
  }
}

/** Stores the lines so that a later merge of that branch neither conflicts nor repeats them. */
export function storeArrival(root: string, layout: Layout, { path, all, wanted, isWhole }: Arrival): void {
  const isAbsent = !statIfPresent(prepareToWrite(root, path));
  if (isPart(path) && isAbsent && isWhole) {
    // Two branches that add the same file never conflict.
    appendBytes(root, path, joinLines(all));
  } else if (isPart(path) || layout === "parts") {
    appendBytes(root, freshPart(path), joinLines(wanted));
  } else {
    // Ahead of our own lines: a union merge repeats whatever follows the first line where the two sides differ.
    const theirs = new Set(all.map(({ key }) => key));
    const placeIn = (ours: readonly LogLine[]): number => ours.findLastIndex(({ key }) => theirs.has(key)) + 1;
    const ours = contentLines(readLogFile(root, path));
    if (placeIn(ours) === ours.length && takesUtf8(root, path)) appendBytes(root, path, joinLines(wanted));
    else
      moveLines(root, [path], path, (lines) =>
        lines.slice(0, placeIn(lines)).concat(wanted, lines.slice(placeIn(lines))),
      );
  }
}
