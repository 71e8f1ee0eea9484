import { countRemarks, countWithAuthors } from "../../core/sharing/remark-counts.ts";
import { REMARKS_SHOWN, type Remark } from "../../core/sharing/remarks.ts";
import { tellingOf } from "../../model/events.ts";
import { shortId } from "../../model/rules.ts";
import type { Session } from "../session.ts";
import { printableLine } from "./style.ts";
import { gistOf, place } from "./threads.ts";

const EXCERPT_LENGTH = 60;

/** Who said what in a sync: a line for each of the newest things that came in, and one for what went out. */
export function exchangeLines(
  { received, sent }: { received: readonly Remark[]; sent: readonly Remark[] },
  session: Session,
  isDryRun = false,
): string[] {
  const earlier = received.slice(0, -REMARKS_SHOWN);
  return [
    ...(isDryRun && received.length > 0 ? ["Would receive:"] : []),
    ...(earlier.length > 0 ? [`Not shown, being older: ${printableLine(countWithAuthors(earlier))}.`] : []),
    ...received.slice(-REMARKS_SHOWN).map((remark) => remarkLine(remark, session)),
    ...(sent.length > 0 ? [`${isDryRun ? "Would send" : "Sent"} ${countRemarks(sent)}.`] : []),
  ];
}

/** As in "k3x9q2ab  Bo replied on docs/retries.md:3: Why three?" */
function remarkLine(remark: Remark, session: Session): string {
  const { bold, cyan, yellow } = session.style;
  const { id, type, threadId, documentId, line, author, body = "", suggestion, target } = remark;
  const { action, verb } = tellingOf(type);
  const subject = threadId === undefined ? "a memory" : target === threadId ? "a comment" : "a reply";
  const did = `${action?.(remark, subject) ?? verb}${type === "status" ? " a thread" : ""}`;
  const path = documentId === undefined ? undefined : place({ documentId }, session);
  const where = path === undefined ? "" : ` on ${cyan(line ? `${path}:${line}` : path)}`;
  const gist = gistOf({ body, suggestion }, EXCERPT_LENGTH);
  const said = gist && `: ${gist}`;
  return `${yellow(shortId(threadId ?? id))}  ${bold(printableLine(author.name))} ${printableLine(did)}${where}${said}`;
}
