import type { Author } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import type { People } from "./people.ts";
import type { Standing } from "./standing.ts";

/** Someone who is to act next on a branch, and why. */
export interface Turn {
  person: Author;
  role: "author" | "reviewer";
  reason: "changes-requested" | "unanswered-threads" | "review-requested" | "changed-since-review" | "reply";
}

/** One for each person. `threads` are the branch's open ones. */
export function whoseTurn(
  { verdicts, requests }: Standing,
  threads: readonly Thread[],
  authors: readonly Author[],
  people: People,
): Turn[] {
  const isAuthor = (person: Author): boolean => authors.some((author) => people.isSame(author, person));
  const isAskedAgain = (person: Author): boolean => requests.some(({ reviewer }) => people.isSame(reviewer, person));
  const turnsOf = (role: Turn["role"], reason: Turn["reason"], persons: readonly Author[]): Turn[] =>
    persons.map((person) => ({ person: people.proper(person), role, reason }));
  const speakers = threads.map(({ root, replies }) =>
    [...(root ? [root] : []), ...replies].map(({ event }) => event.by),
  );
  const answered = speakers.filter((own) => own.slice(-1).some(isAuthor));
  const isBlocked = verdicts.some(
    ({ verdict, stale, author }) => verdict === "changes-requested" && !stale && !isAskedAgain(author),
  );
  const turns = [
    ...turnsOf("author", "changes-requested", isBlocked ? authors : []),
    ...turnsOf("author", "unanswered-threads", answered.length < speakers.length ? authors : []),
    ...turnsOf(
      "reviewer",
      "review-requested",
      requests.map(({ reviewer }) => reviewer),
    ),
    ...turnsOf(
      "reviewer",
      "changed-since-review",
      verdicts.filter(({ stale }) => stale).map(({ author }) => author),
    ),
    ...turnsOf(
      "reviewer",
      "reply",
      answered.flat().filter((person) => !isAuthor(person)),
    ),
  ];
  return turns.filter((turn, index) => turns.findIndex(({ person }) => people.isSame(person, turn.person)) === index);
}
