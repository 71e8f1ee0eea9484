import type { Side } from "./api.ts";

/** One side of a hunk: consecutive lines, from line `first`. */
interface Excerpt {
  first: number;
  lines: string[];
}

/** Does not trust the counts in a header, as a parser of patches does: a comment's hunk is cut off at its line. */
function excerptsOf(patch: string, side: Side): Excerpt[] {
  const excerpts: Excerpt[] = [];
  for (const line of patch.replace(/\r?\n$/, "").split(/\r?\n/)) {
    const header = /^@@ -(\d+)(?:,\d+)? \+(\d+)/.exec(line);
    if (header) excerpts.push({ first: Number(header[side === "LEFT" ? 1 : 2]), lines: [] });
    else if (["", " ", side === "LEFT" ? "-" : "+"].includes(line.charAt(0)))
      excerpts.at(-1)?.lines.push(line.slice(1));
  }
  return excerpts;
}

/** The excerpt that holds all of these lines, if one does. */
export function excerptWith(patch: string, side: Side, [from, to]: readonly [number, number]): Excerpt | undefined {
  return excerptsOf(patch, side).find(({ first, lines }) => first <= from && to < first + lines.length);
}

export function textOfLines({ first, lines }: Excerpt, [from, to]: readonly [number, number]): string {
  return lines.slice(from - first, to - first + 1).join("\n");
}
