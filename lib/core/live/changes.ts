import { isDeepStrictEqual } from "node:util";
import { type Location, lineOf } from "../../model/anchor.ts";
import { type Status, targetOf } from "../../model/events.ts";
import { isVisible, type Message, type Thread } from "../../model/thread.ts";
import type { Comment } from "../results/comment.ts";
import { byDocumentOrder, presentReply, presentRoot } from "../results/present.ts";
import { fateOfPlaced, type PlacedThread } from "../tracking/placing.ts";

/**
 * - `added`, `replied`, `edited`, `deleted`: a comment or reply.
 * - `gone`: no longer in the logs, though nobody deleted it, as after a switch of branch.
 * - `resolved`, `dismissed`, `reopened`, `linked`: the thread's status or links.
 * - `changed`, `orphaned`, `found`: the passage was edited, lost, or found again.
 * - `moved`: the document was renamed. `reanchored`: someone chose another passage.
 * - `shifted`: only the line or column differs.
 */
export type ChangeType =
  | "added"
  | "replied"
  | "edited"
  | "deleted"
  | "gone"
  | "resolved"
  | "dismissed"
  | "reopened"
  | "linked"
  | "changed"
  | "orphaned"
  | "found"
  | "moved"
  | "reanchored"
  | "shifted";

export interface ThreadChange {
  type: ChangeType;
  /** As it is now; for `gone`, as it last was. */
  comment: Comment;
}

/** The threads at one moment, by id. Deleted ones are among them, to tell `deleted` from `gone`. */
export type Reading = ReadonlyMap<string, PlacedThread>;

const BY_STATUS = { open: "reopened", resolved: "resolved", dismissed: "dismissed" } as const satisfies Record<
  Status,
  ChangeType
>;

/** The net difference between two readings, in document order. Without `shifts`, it may lack those. */
export function changesBetween(before: Reading, after: Reading, { shifts = true } = {}): ThreadChange[] {
  const isAlike = shifts ? isSamePlace : isSamePassage;
  const isSame = (a: PlacedThread | undefined, b: PlacedThread): boolean =>
    a === b || (a?.thread === b.thread && a.document === b.document && isAlike(a.location, b.location));
  const differing: PlacedThread[] = [];
  for (const [id, placed] of after) if (!isSame(before.get(id), placed)) differing.push(placed);
  for (const [id, placed] of before) if (!after.has(id)) differing.push(placed);
  return differing.sort(byDocumentOrder).flatMap(({ thread: { id } }) => changesOf(before.get(id), after.get(id)));
}

function isSamePassage(a: Location | null | undefined, b: Location | null): boolean {
  return a?.state === b?.state && a?.text === b?.text;
}

/** Most places that differ do so in their line, which is far quicker to compare. */
function isSamePlace(a: Location | null | undefined, b: Location | null): boolean {
  return lineOf(a) === lineOf(b) && isDeepStrictEqual(a, b);
}

function changesOf(before: PlacedThread | undefined, after: PlacedThread | undefined): ThreadChange[] {
  const [old, now] = [before, after].map((placed) => (placed && isVisible(placed.thread) ? placed : undefined));
  if (!now) return old ? [...lostReplies(old, after?.thread), lostRoot(old, after?.thread)] : [];
  const text = textChanges(old?.thread, now.thread);
  const state = [...(old ? placeChanges(old, now) : []), ...stateChanges(old?.thread, now.thread)];
  if (text.length + state.length === 0 && !isSamePlace(old?.location, now.location)) state.push("shifted");
  const ofRoot = (type: ChangeType): ThreadChange => ({ type, comment: presentRoot(now) });
  return [
    ...text.map(ofRoot),
    ...(old ? lostReplies(old, now.thread) : []),
    ...newReplies(old?.thread, now),
    ...state.map(ofRoot),
  ];
}

function textChanges(old: Thread | undefined, { root }: Thread): ChangeType[] {
  if (!old) return ["added"];
  const [hadText, hasText] = [old.root, root].map((message) => message?.deleted === false);
  if (hasText && !hadText) return ["added"];
  if (hadText && root?.deleted) return ["deleted"];
  return readsTheSame(old.root, root) ? [] : ["edited"];
}

function readsTheSame(a: Message | undefined, b: Message | undefined): boolean {
  const text = (message: Message | undefined): unknown =>
    message && [message.body, message.tags, message.suggestion, message.concurrentEdits.map(({ id }) => id)];
  return a === b || isDeepStrictEqual(text(a), text(b));
}

function stateChanges(old: Thread | undefined, { status, links }: Thread): ChangeType[] {
  const types: ChangeType[] = [];
  if (old && old.links !== links && !isDeepStrictEqual(old.links, links)) types.push("linked");
  if (status !== (old?.status ?? "open")) types.push(BY_STATUS[status]);
  return types;
}

function placeChanges(old: PlacedThread, now: PlacedThread): ChangeType[] {
  if (isReanchored(old.thread, now.thread)) return ["reanchored"];
  const types: ChangeType[] = old.document === now.document ? [] : ["moved"];
  const [was, is] = [fateOfPlaced(old), fateOfPlaced(now)];
  if (was === "orphaned" || is === "orphaned") {
    if (was !== is) types.push(is === "orphaned" ? "orphaned" : "found");
  } else if ((was === "changed" || is === "changed") && old.location?.text !== now.location?.text)
    types.push("changed");
  return types;
}

function isReanchored({ chosenPlacement: old }: Thread, { chosenPlacement: now }: Thread): boolean {
  if (!old || !now || old === now) return false;
  return old.document !== now.document || !isDeepStrictEqual(old.anchor.selectors, now.anchor.selectors);
}

function newReplies(old: Thread | undefined, now: PlacedThread): ThreadChange[] {
  const known = new Map(old?.replies.map((reply) => [reply.event.id, reply]));
  return now.thread.replies
    .filter((reply) => !readsTheSame(known.get(reply.event.id), reply))
    .map((reply) => ({ type: known.has(reply.event.id) ? "edited" : "replied", comment: presentReply(now, reply) }));
}

function lostReplies(old: PlacedThread, now: Thread | undefined): ThreadChange[] {
  const kept = new Set(now?.replies.map(({ event }) => event.id));
  const deleted = new Set(now?.events.filter((event) => event.type === "delete").map(targetOf));
  return old.thread.replies
    .filter(({ event }) => !kept.has(event.id))
    .map((reply) => {
      if (!deleted.has(reply.event.id)) return { type: "gone", comment: presentReply(old, reply) };
      const erased = presentReply(old, { ...reply, body: "", tags: [], concurrentEdits: [] });
      return { type: "deleted", comment: { ...erased, placeholder: "deleted" } };
    });
}

function lostRoot(old: PlacedThread, now: Thread | undefined): ThreadChange {
  return now?.root?.deleted
    ? { type: "deleted", comment: presentRoot({ ...old, thread: now }) }
    : { type: "gone", comment: presentRoot(old) };
}
