import { isString, listOf, oneOf, optional, shape } from "../shapes.ts";
import type { Author, EventType } from "./base.ts";
import { ROUND, type RoundBase } from "./round.ts";

export interface ReviewRequestEvent extends RoundBase {
  type: "review-request";
  reviewers: Author[];
  /** Takes back the requests to these people that it saw. */
  withdrawn?: true;
}

export const REVIEW_REQUEST: EventType<ReviewRequestEvent> = {
  fields: { ...ROUND, reviewers: listOf(shape({ id: isString, name: isString })), withdrawn: optional(oneOf([true])) },
  told: {
    text: ({ body }) => ({ body }),
    details: ({ reviewers, withdrawn, branch }) => ({
      reviewers: reviewers.map(({ id, name }) => ({ id, name })),
      withdrawn,
      branch,
    }),
    verb: "asked for a review",
    action: ({ reviewers = [], withdrawn, branch }) =>
      `${withdrawn ? "no longer asks" : "asked"} ${reviewers.map(({ name }) => name).join(", ")} to review ${branch}`,
  },
};
