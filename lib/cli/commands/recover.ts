import { type RecoveredEvent, recover } from "../../core/operations/recover.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { count, excerpt } from "../text/phrases.ts";
import { place } from "../text/threads.ts";

const EXCERPT_LENGTH = 60;

export default commandFor(recover, {
  details:
    "Every write in this work tree is copied to a journal in the git directory. " +
    "What any branch, tag or stash has, or once had and reverted, stays where it is.",
  examples: [
    ["margin recover --dry-run", "See what is missing"],
    ["margin recover", "Bring it back"],
  ],
  text({ events, otherBranches }, session, { dryRun }): string {
    if (otherBranches.length > 0) {
      session.hint(`Comments were lost on ${otherBranches.join(", ")}. Recover them there, or here with --all.`);
    }
    if (events.length === 0) return "Nothing to recover.";
    const total = `${dryRun ? "Would recover" : "Recovered"} ${count(events.length, "event")}.`;
    return [...events.map((event) => describe(event, session)), total].join("\n");
  },
});

function describe({ threadId, type, documentId, body = "" }: RecoveredEvent, session: Session): string {
  const { yellow, cyan } = session.style;
  const where = documentId && cyan(place({ documentId, location: null }, session));
  return [yellow(shortId(threadId)), where, type, excerpt(body, EXCERPT_LENGTH)].filter(Boolean).join("  ");
}
