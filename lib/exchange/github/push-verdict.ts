import { GitHubError } from "../../core/github/transport.ts";
import { lastReviewed } from "../../core/review/reviewed-commit.ts";
import { allRoundEvents } from "../../core/review/round.ts";
import { isStale } from "../../core/review/verdicts.ts";
import type { Workspace } from "../../core/workspace.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { compareTimes } from "../../model/collections.ts";
import { distinctEvents } from "../../model/event-set.ts";
import { newestVerdict } from "../../model/events/verdict.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { serializeEvent } from "../../model/write-event.ts";
import { readJournal } from "../../store/journal.ts";
import { verdictBody } from "./compose.ts";
import type { Exchange } from "./exchange.ts";
import { branchName, changeAt, isCheckedOut } from "./local-branch.ts";
import { readPosted } from "./marker.ts";
import { type Task, whyTooLong } from "./outbox.ts";
import { authorOf } from "./pairing.ts";
import { type Review, verdictOf } from "./replies.ts";
import { VERDICT_ACTIONS } from "./result.ts";

const EVENTS = { approved: "APPROVE", "changes-requested": "REQUEST_CHANGES" } as const;

/**
 * A verdict on GitHub is its account's own, whatever its text says, and can let a change be merged. So only the newest
 * of the token's owner is sent, and never an agent's or one that merely arrived with a branch.
 */
export async function verdictTasks(exchange: Exchange, reviews: readonly Review[] | undefined): Promise<Task[]> {
  const { api, draft, pullRequest } = exchange;
  const event = reviews && (await ownVerdict(exchange));
  if (!event || event.origin || reviews.some((review) => postedIn(review) === event.id)) return [];
  const leave = (reason: string): Task[] => {
    draft.workspace.warn({ level: "hint", message: `Your verdict stays here: ${reason}` });
    return [];
  };
  const login = (await exchange.account())?.login;
  const last = reviews.findLast((review) => verdictOf(review) && review.user?.login === login);
  const { verdict, id } = event;
  const task = { action: VERDICT_ACTIONS[verdict], id, document: WHOLE_BRANCH };

  if (verdict === "withdrawn") {
    const stands = last && verdictOf(last) !== "withdrawn" && event.seen.includes(postedIn(last) ?? "");
    if (!stands || !(await wasGivenHere(draft.workspace, event))) return [];
    const message = event.body || "Withdrawn by its author.";
    return [{ ...task, send: async () => ({ url: (await api.dismissReview(pullRequest, last, message)).html_url }) }];
  }
  if (!(await wasGivenHere(draft.workspace, event))) return leave("it was not given in this clone.");
  if (login === undefined) return leave("the token belongs to an app, and not to a person.");
  if (login === pullRequest.user?.login) return leave("GitHub accepts no verdict on your own pull request.");
  if (last && isLater(last, event)) return leave("you have given another on GitHub since.");
  const now = await changeAt(exchange, pullRequest.head.sha);
  if (!now) return leave("this clone lacks the pull request's commits. Run `git fetch`.");
  if (await isStale(draft.workspace, event, now.change))
    return leave("the pull request has changed since you gave it.");

  const body = verdictBody(event);
  const send: Task["send"] = async () => {
    const review = await api.postReview(pullRequest, { event: EVENTS[verdict], body }).catch(async (error) => {
      const isUnsure = error instanceof GitHubError && error.trouble === "unsure";
      const stored = isUnsure && (await api.reviews(pullRequest))?.find((one) => postedIn(one) === id);
      if (stored) return stored;
      throw error;
    });
    return { url: review.html_url };
  };
  return [{ ...task, heldBecause: whyTooLong(body), send }];
}

async function ownVerdict(exchange: Exchange): Promise<VerdictEvent | undefined> {
  const { draft } = exchange;
  const all = distinctEvents(await allRoundEvents(draft)).filter((event) => event.type === "verdict");
  if (all.length === 0) return undefined;
  const names = [await branchName(exchange), (await isCheckedOut(exchange)) && (await draft.head()).branch];
  const [settings, account] = await Promise.all([draft.settings(), exchange.account()]);
  // No mailmap: the branch could make an agent's address the user's.
  const own = [settings.get("user.email"), account?.email, account && authorOf(account).id].map((id) =>
    id?.toLowerCase(),
  );
  return newestVerdict(all.filter(({ by, branch }) => names.includes(branch) && own.includes(by.id.toLowerCase())));
}

/** Anyone can commit a verdict in the user's name. What is in the git directory, nobody else wrote. */
async function wasGivenHere(workspace: Workspace, event: VerdictEvent): Promise<boolean> {
  const line = serializeEvent(event);
  if (!readJournal(workspace.stateDir).some(({ lines }) => lines.includes(line))) return false;
  // `recover` also journals what others wrote.
  return event.verdict === "withdrawn" || (await lastReviewed(workspace, event.by, event.branch)) === event.commit;
}

function postedIn({ body }: Review): string | undefined {
  return readPosted(body).marker?.id;
}

function isLater(review: Review, { seen, at }: VerdictEvent): boolean {
  return !seen.includes(postedIn(review) ?? "") && compareTimes(review.submitted_at ?? at, at) > 0;
}
