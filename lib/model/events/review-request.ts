import { listOf, oneOf, optional } from "../shapes.ts";
import { type Author, copyAuthor, type EventType, isAuthor } from "./base.ts";
import { ROUND, type RoundBase } from "./round.ts";

export interface ReviewRequestEvent extends RoundBase {
  type: "review-request";
  reviewers: Author[];
  /** Takes back the requests to these people that it saw. */
  withdrawn?: true;
}

export const REVIEW_REQUEST: EventType<ReviewRequestEvent> = {
  fields: { ...ROUND, reviewers: listOf(isAuthor), withdrawn: optional(oneOf([true])) },
  told: {
    text: ({ body }) => ({ body }),
    details: ({ reviewers, withdrawn, branch }) => ({
      reviewers: reviewers.map(copyAuthor),
      withdrawn,
      branch,
    }),
    verb: "asked for a review",
    action: ({ reviewers = [], withdrawn, branch }) =>
      `${withdrawn ? "no longer asks" : "asked"} ${reviewers.map(({ name }) => name).join(", ")} to review ${branch}`,
  },
};
