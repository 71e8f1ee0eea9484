import { groupBy } from "../../model/collections.ts";
import type { Remark } from "./remarks.ts";

/** In the order in which they are told. Any other type of event is an update. */
const PLURALS = { comment: "comments", reply: "replies", verdict: "verdicts", update: "updates" };

/** As in "3 comments, 2 replies and 1 update". */
export function countRemarks(remarks: readonly Pick<Remark, "type">[]): string {
  const groups = groupBy(remarks, ({ type }): string => (type in PLURALS ? type : "update"));
  const counts = Object.entries(PLURALS).flatMap(([noun, plural]) => {
    const number = groups.get(noun)?.length ?? 0;
    return number === 0 ? [] : [`${number} ${number === 1 ? noun : plural}`];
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
