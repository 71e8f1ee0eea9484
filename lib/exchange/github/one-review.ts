// GitHub notifies everyone once for a review, and once for each comment that is posted alone.

import { unless } from "../../core/github/transport.ts";
import type { Letter } from "./api.ts";
import type { Connection } from "./connect.ts";
import { readPosted } from "./marker.ts";
import { digest } from "./note-text.ts";
import { asSummary, type Note, type Review, verdictOf } from "./replies.ts";

/** Users report that GitHub refuses a review with many more, or stores it and answers 502. */
export const MAX_IN_A_REVIEW = 30;

const WRAPPER_MARK = "<!-- margin:review -->";
/** GitHub's description requires a summary. */
const WRAPPER = `${WRAPPER_MARK}\nComments sent with git-margin. Each names its author.`;

/** The words that people wrote above their comments. Those that come with a verdict are its text, and are left out. */
export function summariesAmong(reviews: readonly Review[] = []): Note[] {
  const isOwn = ({ body }: Review): boolean => body.startsWith(WRAPPER_MARK) || readPosted(body).marker !== undefined;
  return reviews
    .filter((review) => review.state !== "PENDING" && review.body.trim() && !verdictOf(review) && !isOwn(review))
    .map(asSummary);
}

/** Posts as many of the letters as it can in one review, and gives that review if there is one. */
export async function postAsReview(connection: Connection, letters: readonly Letter[]): Promise<Review | undefined> {
  const { api, pullRequest } = connection;
  const onLines = letters.filter(({ destination }) => destination.as === "line");
  const additions = onLines.length < letters.length ? await additionsAmong(connection, letters) : [];
  if (onLines.length + additions.length < 2) return undefined;
  if (additions.length === 0) return api.postReview(pullRequest, { event: "COMMENT", body: WRAPPER, onLines });

  const pending = await api.postReview(pullRequest, { body: WRAPPER, onLines });
  let count = onLines.length;
  // It stops at the first that is declined, so that replies keep their order.
  for (const { to, body } of additions) {
    if (!(await unless(["absent", "refused", "misplaced"], api.addToReview(pending, to, body)))) break;
    count++;
  }
  if (count > 0) return api.submitReview(pullRequest, pending, WRAPPER);
  await api.discardReview(pullRequest, pending);
  return undefined;
}

interface Addition {
  to: { path: string } | { thread: string };
  body: string;
}

/** Comments on files, and replies. Only GraphQL can put those in a review, and only while it is pending. */
async function additionsAmong({ api, pullRequest }: Connection, letters: readonly Letter[]): Promise<Addition[]> {
  const threads = await unless(["absent", "refused", "unsure"], api.reviewThreads(pullRequest));
  if (!threads) return [];
  return letters.flatMap(({ destination, body }): Addition[] => {
    if (destination.as === "file") return [{ to: { path: destination.path }, body }];
    const thread = destination.as === "reply" && threads.get(destination.to)?.id;
    return thread ? [{ to: { thread }, body }] : [];
  });
}

/**
 * A pending review that an interrupted push left would stop every later comment. Its comments are all still to be sent,
 * unless the user has added some on GitHub: then it is theirs, and stays.
 */
export async function discardUnfinished({ api, pullRequest }: Connection, reviews: readonly Review[]): Promise<void> {
  for (const review of reviews.filter((one) => one.state === "PENDING" && one.body.trim() === WRAPPER)) {
    const notes = await unless(["absent"], api.notesOfReview(pullRequest, review));
    if (notes?.every(({ body }) => isAsPosted(body)))
      await unless(["absent", "refused"], api.discardReview(pullRequest, review));
  }
}

function isAsPosted(body: string): boolean {
  const { marker, text } = readPosted(body);
  return marker?.digest === digest(text);
}
