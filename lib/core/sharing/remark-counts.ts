import { groupBy } from "../../model/collections.ts";
import type { Remark } from "./remarks.ts";

const NOUNS: Partial<Record<Remark["type"], string>> = { comment: "comment", reply: "comment", verdict: "verdict" };

/** As in "3 comments and 1 update". */
export function countRemarks(remarks: readonly Pick<Remark, "type">[]): string {
  const groups = groupBy(remarks, ({ type }) => NOUNS[type] ?? "update");
  const counts = ["comment", "verdict", "update"].flatMap((noun) => {
    const number = groups.get(noun)?.length ?? 0;
    return number === 0 ? [] : [`${number} ${noun}${number === 1 ? "" : "s"}`];
  });
  return listed(counts) || "0 comments";
}

/** As in "3 comments by Bo and Cy". */
export function countWithAuthors(remarks: readonly Pick<Remark, "type" | "author">[]): string {
  const names = [...new Set(remarks.map(({ author }) => author.name))];
  return `${countRemarks(remarks)} by ${listed(names)}`;
}

function listed(items: readonly string[]): string {
  return [items.slice(0, -1).join(", "), items.at(-1)].filter(Boolean).join(" and ");
}
