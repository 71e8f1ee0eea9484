import { inbox } from "../../core/operations/inbox.ts";
import { creditOf } from "../../core/results/comment.ts";
import type { InboxItem } from "../../core/review/inbox.ts";
import { groupBy } from "../../model/collections.ts";
import { shortId } from "../../model/rules.ts";
import { commandFor } from "../command.ts";
import type { Session } from "../session.ts";
import { excerpt, when } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";
import { gistOf, place } from "../text/threads.ts";

const TITLES: Record<InboxItem["reason"], string> = {
  "review-requested": "Your review is asked for",
  "changed-since-review": "Changed since your verdict",
  mention: "You are mentioned",
  reply: "Replies to you",
  "open-on-my-branch": "Open on your branches",
};
const EXCERPT_LENGTH = 100;

export default commandFor(inbox, {
  details:
    "It reads the branches as they were last fetched. There is nothing to mark as read: an item goes when you give a " +
    "verdict or reply, or when its thread is closed.",
  examples: [
    ["git fetch && margin inbox", "What waits for you now"],
    ["margin inbox --json", "For a prompt or a script"],
  ],
  text(items, session): string {
    const { bold, dim } = session.style;
    if (items.length === 0) session.hint("Nothing waits for you. `git fetch` brings what others have sent.");
    return Array.from(
      groupBy(items, ({ reason }) => reason),
      ([reason, own]) =>
        [
          `${bold(TITLES[reason])}  ${dim(String(own.length))}`,
          ...own.flatMap((item) => itemLines(item, session)),
        ].join("\n"),
    ).join("\n\n");
  },
});

function itemLines({ reason, branch, ref, author, at, body, comment, reply }: InboxItem, session: Session): string[] {
  const { bold, cyan, dim, green, yellow } = session.style;
  const hasChanged = reason === "changed-since-review";
  const next = comment
    ? [cyan(place(comment, session)), yellow(shortId(comment.id))]
    : [dim(printableLine(`margin diff ..${ref}${hasChanged ? " --since-review" : ""}`))];
  const message = reply ?? comment;
  const said =
    `${bold(printableLine(creditOf(message ?? { author })))}  ${dim(when(at))}  ${message ? gistOf(message, EXCERPT_LENGTH) : excerpt(body, EXCERPT_LENGTH)}`.trimEnd();
  return [`  ${[green(printableLine(branch)), ...next].join("  ")}`, ...(hasChanged ? [] : [`    ${said}`])];
}
