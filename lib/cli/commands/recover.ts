import { type RecoveredEvent, recover } from "../../core/operations/recover.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { count, excerpt } from "../text/phrases.ts";
import { place } from "../text/threads.ts";

const EXCERPT_LENGTH = 60;

export default commandFor(recover, {
  details:
    "It restores from a journal in the git directory, which has a copy of every comment written in this work tree. " +
    "Anyone's comments that a force-push removed from this branch, or from the side branch, come back too. " +
    "Comments that are still on another branch, tag or stash, or that were reverted there, do not count as lost.",
  positionals: ["id"],
  examples: [
    ["margin recover --dry-run", "See what is missing"],
    ["margin recover", "Bring it back"],
    ["margin recover --forget k3x9", "That one was removed on purpose"],
  ],
  text({ events, otherBranches, unapplied = [] }, session, { dryRun, forget }): string {
    if (otherBranches.length > 0) {
      session.hint(
        `Comments were lost on ${otherBranches.join(", ")}. Switch there and run \`margin recover\`, or pass --all to bring them here.`,
      );
    }
    for (const { threadId, documentId } of unapplied) {
      const [id, path] = [shortId(threadId), place({ documentId }, session)];
      session.hint(
        `${id} stays open, because its suggestion is no longer in ${path}. \`margin apply ${id}\` applies it again.`,
      );
    }
    if (events.length === 0) return `Nothing to ${forget ? "forget" : "recover"}.`;
    const verbs = forget ? ["Would forget", "Forgot"] : ["Would recover", "Recovered"];
    const total = `${verbs[dryRun ? 0 : 1]} ${count(events.length, "event")}.`;
    return [...events.map((event) => describe(event, session)), total].join("\n");
  },
});

function describe({ threadId, type, documentId, body = "" }: RecoveredEvent, session: Session): string {
  const { yellow, cyan } = session.style;
  const where = documentId && cyan(place({ documentId }, session));
  return [yellow(shortId(threadId)), where, type, excerpt(body, EXCERPT_LENGTH)].filter(Boolean).join("  ");
}
