import type { ReviewRequest, Verdict } from "../../core/review/verdicts.ts";
import type { Session } from "../session.ts";
import { when } from "./phrases.ts";
import { printable, printableLine } from "./style.ts";
import { indent } from "./threads.ts";

export const VERDICT_WORDS = {
  approved: "approved",
  "changes-requested": "requested changes",
  withdrawn: "withdrew a verdict",
} as const;

export function verdictNotes({ verdict, stale, verified }: Verdict): string[] {
  const staleNote = `stale: the change differs now${verdict === "changes-requested" ? ", but this still blocks" : ""}`;
  return [...(stale ? [staleNote] : []), ...(verified ? ["verified"] : [])];
}

function verdictLines(verdict: Verdict, session: Session): string[] {
  const { bold, dim, green, red, yellow } = session.style;
  const paint = verdict.verdict === "changes-requested" ? red : verdict.stale ? yellow : green;
  const notes = dim([when(verdict.at), ...verdictNotes(verdict)].join(" · "));
  return [
    `${bold(printableLine(verdict.author.name))} ${paint(VERDICT_WORDS[verdict.verdict])}  ${notes}`,
    ...bodyOf(verdict),
  ];
}

function requestLines(request: ReviewRequest, session: Session): string[] {
  const { bold, dim, yellow } = session.style;
  const notes = dim(`by ${printableLine(request.author.name)} · ${when(request.at)}`);
  return [
    `${bold(printableLine(request.reviewer.name))} ${yellow("is asked to review")}  ${notes}`,
    ...bodyOf(request),
  ];
}

/** The verdicts on a branch, and then the requests that are still open. */
export function roundLines(
  { verdicts, requests }: { verdicts: readonly Verdict[]; requests: readonly ReviewRequest[] },
  session: Session,
): string[] {
  return [
    ...verdicts.flatMap((one) => verdictLines(one, session)),
    ...requests.flatMap((one) => requestLines(one, session)),
  ];
}

export function verdictGiven({ verdict, branch, commit = "" }: Verdict, session: Session): string {
  const words = {
    approved: "Approved",
    "changes-requested": "Requested changes on",
    withdrawn: "Withdrew your verdict on",
  };
  return `${words[verdict]} ${session.style.cyan(printableLine(branch))} at ${commit.slice(0, 8)}`;
}

function bodyOf({ body }: { body: string }): string[] {
  return body === "" ? [] : indent(printable(body).trimEnd().split("\n"), "  ");
}
