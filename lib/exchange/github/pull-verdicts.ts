import { recordOf } from "../../core/review/fingerprint.ts";
import { allRoundEvents } from "../../core/review/round.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { type Author, FORMAT_VERSION, type RoundEvent, type VerdictEvent } from "../../model/events.ts";
import { branchAsDocument } from "../../store/log-paths.ts";
import { derivedId, NO_TIME } from "../common/foreign-ids.ts";
import type { Exchange } from "./exchange.ts";
import { branchName, changeAt } from "./local-branch.ts";
import { readPosted } from "./marker.ts";
import { digest } from "./note-text.ts";
import { authorOf, keyOf, SYSTEM } from "./pairing.ts";
import { type Review, verdictOf } from "./replies.ts";
import { type GitHubChange, VERDICT_ACTIONS } from "./result.ts";

/** One turn in what an account has said of the pull request. */
interface Step extends Pick<VerdictEvent, "by" | "verdict"> {
  review: Review;
  /** Its `origin.id`. */
  key: string;
  text: string;
  /** The verdict that margin posted as this review. */
  posted?: { id: string; at: string };
}

/** Adds the verdicts that the logs lack. Each sees the account's earlier ones, so its last one counts, as on GitHub. */
export async function pullVerdicts(exchange: Exchange, reviews: readonly Review[]): Promise<GitHubChange[]> {
  const accounts = groupBy(reviews.filter(verdictOf), ({ user }) => user?.login);
  if (accounts.size === 0) return [];
  const { draft, pullRequest } = exchange;
  const [stored, branch] = await Promise.all([allRoundEvents(draft), branchName(exchange)]);
  const changes: GitHubChange[] = [];
  const all = [...accounts.values()].flatMap((own) => stepsOf(pullRequest.number, own));
  for (const steps of groupBy(all, ({ review, by }) => `${review.user?.login} ${by.id}`).values()) {
    const known = steps.map((step) => stored.filter((event) => isFrom(step, event)));
    const seen = known.flat().map(({ id }) => id);
    // What came before the last known step can no longer matter. That step itself may have been edited.
    const start = Math.max(
      0,
      known.findLastIndex(({ length }) => length > 0),
    );
    for (const [index, step] of steps.slice(start).entries()) {
      const event = await toEvent(exchange, step, branch, seen);
      if (!isNews(step, event, known[start + index] ?? [], stored)) continue;
      draft.appendOutsideThreads(draft.logFor(branchAsDocument(branch)), event);
      seen.push(event.id);
      changes.push({
        action: VERDICT_ACTIONS[step.verdict],
        id: event.id,
        document: WHOLE_BRANCH,
        url: event.origin?.url,
      });
    }
  }
  return changes;
}

/** Once margin has posted a verdict for an account, it is known whose account that is, and they count as one. */
function stepsOf(number: number, reviews: readonly Review[]): Step[] {
  let last: Author | undefined;
  return reviews.flatMap((review): Step[] => {
    const { marker, text } = readPosted(review.body);
    const [before, by] = [last, marker?.by ?? last ?? authorOf(review.user)];
    last = by;
    const key = keyOf(number, { kind: "summary", id: review.id });
    const replaced: Step[] =
      before && before.id !== by.id
        ? [{ review, key: `${key}/replaces`, by: before, verdict: "withdrawn", text: "" }]
        : [];
    return [...replaced, { review, key, by, verdict: verdictOf(review) ?? "withdrawn", text, posted: marker }];
  });
}

function isFrom({ key, posted }: Step, { id, origin }: RoundEvent): boolean {
  return id === posted?.id || (origin?.system === SYSTEM && origin.id === key);
}

function isNews(step: Step, event: VerdictEvent, known: readonly RoundEvent[], stored: readonly RoundEvent[]): boolean {
  if (known.length === 0) return true;
  const { posted, verdict, by } = step;
  // Its author has spoken since, here.
  const isOvertaken = stored.some(
    (other) =>
      other.type === "verdict" &&
      !other.origin &&
      other.by.id === by.id &&
      known.every(({ id }) => other.seen.includes(id)),
  );
  if (isOvertaken || (posted && verdict !== "withdrawn")) return false;
  // A clone that lacks the reviewed commit must not replace what another knew of it.
  return !known.some(
    ({ id, origin }) => id === event.id || (!event.change && origin?.version === event.origin?.version),
  );
}

async function toEvent(exchange: Exchange, step: Step, branch: string, seen: readonly string[]): Promise<VerdictEvent> {
  const { review, key, by, verdict, text } = step;
  const commit = review.commit_id;
  const reviewed = commit && verdict !== "withdrawn" ? await changeAt(exchange, commit) : undefined;
  const version = `${verdict} ${digest(text)}`;
  // A copy keeps its original's id, so that it counts once when that also arrives by git.
  const posted = verdict === "withdrawn" ? undefined : step.posted;
  return {
    v: FORMAT_VERSION,
    id: posted?.id ?? derivedId(SYSTEM, key, version, reviewed ? "with its change" : ""),
    type: "verdict",
    by,
    at: posted?.at ?? review.submitted_at ?? NO_TIME,
    verdict,
    body: text || undefined,
    branch,
    commit,
    ...(reviewed && { base: reviewed.base, against: exchange.pullRequest.base.ref, ...recordOf(reviewed.change) }),
    origin: { system: SYSTEM, id: key, url: review.html_url, version },
    seen: [...seen],
  };
}
