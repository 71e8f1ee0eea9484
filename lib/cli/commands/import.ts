import { importComments } from "../../exchange/import/operation.ts";
import type { ImportResult } from "../../exchange/import/request.ts";
import { groupBy } from "../../model/collections.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { count } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";

const MOST_IDS_A_REASON = 3;
const MOST_REASONS = 20;

export default commandFor(importComments, {
  positionals: ["file"],
  details:
    "Keeps authors, times, replies, status and tags. Importing the same source again adds only what is new in it. " +
    "A comment whose text is not found becomes an orphan.",
  examples: [
    ["margin import .rw/comments/sqlite.db", "margin recognises the format by itself"],
    [
      "margin import hypothesis.json --map https://example.com/manual=docs --dry-run",
      "See what comments on a site's pages would bring to docs/",
    ],
    ["margin import refs/notes/devtools/discuss", "The notes of git-appraise"],
  ],
  text: report,
});

function report(result: ImportResult, session: Session): string {
  const { imported, alreadyPresent, orphaned, skipped, updated, dryRun, files, problems } = result;
  const { dim, yellow } = session.style;
  const groups = [...groupBy(problems, ({ outcome, reason }) => `${outcome}: ${reason}`)];
  const reasons = groups.slice(0, MOST_REASONS).map(([reason, same]) => {
    const ids = same.slice(0, MOST_IDS_A_REASON).map(({ id, sourceId }) => (id ? shortId(id) : sourceId));
    const named = `(${ids.join(", ")}${same.length > ids.length ? ", …" : ""})`;
    return `${yellow(`${same.length}`)} ${printableLine(reason)} ${dim(printableLine(named))}`;
  });
  if (groups.length > reasons.length)
    reasons.push(`…and ${count(groups.length - reasons.length, "more reason")}; --json has all.`);
  const hints = [...new Set(problems.flatMap(({ hint }) => hint ?? []))].slice(0, MOST_REASONS);
  const counts = [
    `${imported} imported`,
    `${alreadyPresent} already present`,
    ...(updated > 0 ? [`${updated} updated`] : []),
    `${orphaned} orphaned`,
    `${skipped} skipped`,
  ];
  for (const hint of hints) session.hint(hint);
  return [
    ...files.map(({ file, format = "an empty list" }) => `Read ${printableLine(file)} as ${format}.`),
    ...reasons,
    `${dryRun ? "Dry run, nothing written: " : ""}${counts.join(", ")}.`,
  ].join("\n");
}
