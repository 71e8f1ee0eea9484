import { shortId } from "../../model/rules.ts";
import type { Message, Thread } from "../../model/thread.ts";
import {
  hasEvent,
  messageOf,
  type Reviews,
  resolutionOf,
  resolutionThere,
  reviewOf,
  saysTheSame,
  statusAgreement,
  textAgreement,
} from "./agreement.ts";
import { bodyWithStatus, deletedBody, editedBody } from "./compose.ts";
import { digest } from "./note-text.ts";
import { about, type Outbox, type Task, whyTooLong } from "./outbox.ts";
import type { Discussion } from "./pairing.ts";

const PULL_FIRST = "Run `margin github pull` first.";

/** Edits and deletions. Nothing that was written on GitHub is overwritten before someone here has seen it. */
export function editTasks(outbox: Outbox, thread: Thread, discussion: Discussion | undefined): Task[] {
  return (discussion?.pairs ?? []).flatMap((pair): Task[] => {
    const { id, marker, note } = pair;
    if (!hasEvent(thread, id) || marker?.deleted) return [];
    const task = (action: Task["action"], body: string, heldBecause?: string): Task[] => {
      const send: Task["send"] = async () => ({ url: (await outbox.update(note, body)).html_url });
      return [{ ...about(thread, action, id), heldBecause, send }];
    };
    const message = messageOf(thread, id);
    const { value, records } = textAgreement(thread, pair);
    const isChangedThere = value !== digest(pair.text);
    if (!message) return marker && !isChangedThere ? task("delete", deletedBody(pair, marker)) : [];
    if (saysTheSame(pair, message) || (isChangedThere && !hasUnsentEdit(thread, message, records))) return [];

    const body = editedBody(thread, pair, message);
    if (isChangedThere) return task("edit", body, `it was edited on GitHub too. ${PULL_FIRST}`);
    if (message.concurrentEdits.some((edit) => records.includes(edit.id)))
      return task("edit", body, `it was edited on both sides. Settle it with \`margin edit ${shortId(id)}\`.`);
    return task("edit", body, whyTooLong(body));
  });
}

function hasUnsentEdit({ events }: Thread, { edit }: Message, records: readonly string[]): boolean {
  return edit !== undefined && events.indexOf(edit) > events.findLastIndex(({ id }) => records.includes(id));
}

/** `failure` says why `reviews` could not be read. */
export function statusTasks(
  outbox: Outbox,
  thread: Thread,
  discussion: Discussion,
  reviews: Reviews,
  failure: string | undefined,
): Task[] {
  const { first, pairs } = discussion;
  const [here, there] = [resolutionOf(thread), resolutionThere(discussion, reviews)];
  const { value } = statusAgreement(thread, discussion);
  const isChangedHereOnly = value !== undefined && here !== value && (there ?? value) === value;
  if (!isChangedHereOnly || (!there && first.note.kind !== "review")) return [];

  const review = reviewOf(first, reviews);
  // A reply can reopen a thread without any event that says so.
  const last = thread.events.findLast((event) => event.type === "status");
  const event = last && resolutionOf(last) === here ? last : undefined;
  const stamp = (): Promise<unknown> => outbox.update(first.note, bodyWithStatus(thread, first, event));
  const send: Task["send"] = async () => {
    await (review ? outbox.setResolved(review, here === "resolved") : stamp());
    // Where this fails, a receipt takes its place.
    if (review && event && first.marker && first.isTrusted) await outbox.attempt(stamp);
    return { url: first.note.html_url };
  };
  const hidesReplies = here === "resolved" && pairs.some(({ id, marker }) => !hasEvent(thread, id) && !marker?.deleted);
  const unreachable = there ? undefined : (failure ?? "GitHub has no thread for it that can be resolved.");
  const heldBecause = hidesReplies ? `it has new replies on GitHub. ${PULL_FIRST}` : unreachable;
  return [{ ...about(thread, here === "open" ? "reopen" : "resolve", thread.id), heldBecause, send }];
}
