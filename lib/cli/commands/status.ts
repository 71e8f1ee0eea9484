import { type BranchStatus, branchStatus } from "../../core/operations/branch-status.ts";
import type { Turn } from "../../core/review/turn.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { count } from "../text/phrases.ts";
import { roundLines } from "../text/rounds.ts";
import { printableLine } from "../text/style.ts";

const WHY: Record<Turn["reason"], string> = {
  "changes-requested": "to make the requested changes",
  "unanswered-threads": "to answer open threads",
  "review-requested": "to review",
  "changed-since-review": "to review what has changed",
  reply: "to read the author's replies",
};

export default commandFor(branchStatus, {
  examples: [
    ["margin status", "The branch that is checked out"],
    ["margin status --ref origin/topic", "Someone else's"],
  ],
  async text(status, session): Promise<string> {
    const { bold, cyan, dim, yellow } = session.style;
    const { branch, base, layout, unsent, openThreads, openRequests, turn } = status;
    const title = branch === null ? "Not on a branch" : `Branch ${cyan(printableLine(branch))}`;
    const requests = openRequests > 0 ? `, with ${count(openRequests, "request")}` : "";
    const summary = [
      `${title}${base ? `, against ${printableLine(base.name)}` : ""}  ${dim(`layout: ${layout}`)}`,
      `${openThreads > 0 ? count(openThreads, "open thread") : "No open threads"}${base ? " from this branch" : ""}${requests}.`,
      unsent > 0
        ? `${yellow(count(unsent, "unsent comment or verdict", "unsent comments or verdicts"))}: ${await syncAdvice(status, session)}`
        : "Nothing is unsent.",
    ];
    const turns = turn.map(({ person, reason }) => `Waiting for ${bold(printableLine(person.name))} ${WHY[reason]}.`);
    const idle =
      status.verdicts.length > 0
        ? "Waiting for nobody."
        : "No review is requested yet. Ask for one with `margin request-review PERSON`.";
    return [summary, roundLines(status, session), turns.length > 0 || !base ? turns : [idle]]
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n");
  },
});

async function syncAdvice({ layout, unsent }: BranchStatus, session: Session): Promise<string> {
  const { countHeld } = await import("../../core/sharing/held-count.ts");
  const held = await countHeld(await session.workspace(), layout === "side");
  if (held === 0) return "run `margin sync`.";
  if (held < unsent) return `run \`margin sync\`. It holds back ${held} of them, and says why.`;
  return "held back for now. `margin sync --dry-run` says why.";
}
