import { invalidInput } from "../../model/errors.ts";
import type { ReviewRequestEvent } from "../../model/events.ts";
import { BODY_FIELD, toList } from "../fields.ts";
import { People, resolvePeople } from "../review/people.ts";
import { readRound } from "../review/round.ts";
import { requireChange, resolveSubject, SUBJECT_FIELDS, type SubjectInput } from "../review/subject.ts";
import { openRequests, presentRequest, type ReviewRequest } from "../review/verdicts.ts";
import { startRoundEvent } from "../review/write-round.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export interface RequestReviewInput extends SubjectInput, WriterInput {
  /** Names or addresses. */
  reviewers: string | readonly string[];
  body?: string;
  withdraw?: boolean;
}

export const requestReview: Operation<RequestReviewInput, ReviewRequest[]> = {
  name: "request-review",
  summary: "Ask people to review this branch",
  fields: {
    reviewers: {
      type: "strings",
      required: true,
      aliases: ["reviewer", "person"],
      describe: "Whom to ask: an address, or the name of someone who has committed or commented",
    },
    body: BODY_FIELD,
    withdraw: { type: "boolean", describe: "Take back the request to these people" },
    ...SUBJECT_FIELDS,
    ...WRITER_FIELDS,
  },
  async run(draft, input): Promise<ReviewRequest[]> {
    const subject = await resolveSubject(draft, input);
    const branch = (input.withdraw && subject.name) || (await requireChange(subject, "ask for a review"));
    const round = await readRound(subject);
    const reviewers = await resolvePeople(subject.view, toList(input.reviewers));
    if (input.withdraw) {
      const people = People.here(draft.workspace);
      const asked = openRequests(round, people);
      const unasked = reviewers.find((person) => !asked.some(({ reviewer }) => people.isSame(reviewer, person)));
      if (unasked)
        throw invalidInput(`no request to ${unasked.id} is open on '${branch}'`, "`margin status` shows who is asked.");
    }
    const { log, fields } = await startRoundEvent(draft, subject, branch, round, input);
    const event: ReviewRequestEvent = {
      ...fields,
      type: "review-request",
      reviewers,
      withdrawn: input.withdraw || undefined,
    };
    draft.appendOutsideThreads(log, event);
    return reviewers.map((reviewer) => presentRequest(event, reviewer));
  },
};
