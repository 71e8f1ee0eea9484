import { stringify } from "csv-stringify/sync";
import type { Conversation } from "../../core/results/comment.ts";
import { COLUMNS, toRow } from "./rows.ts";

/** Wider than the library's own test: some spreadsheets skip white space before they look for a formula. */
const LIKE_A_FORMULA = /^(?:[\t\r]|[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠])/u;

export function toCsv(threads: readonly Conversation[]): string {
  const rows = threads.flatMap(({ comment, replies }) => [comment, ...replies].map(toRow));
  return stringify([Object.keys(COLUMNS), ...rows], {
    cast: { string: (cell) => (LIKE_A_FORMULA.test(cell) ? `'${cell}` : cell) },
    // Where a spreadsheet splits at these, an unquoted cell would become two, the second unguarded.
    quoted_match: /[;\t\r]/,
  });
}
