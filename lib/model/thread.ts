import type { Placement } from "./anchor.ts";
import type { Message } from "./events/edit.ts";
import type { CommentEvent, Link, OpaqueEvent, ReplyEvent, Status, StatusEvent, ThreadEvent } from "./events.ts";

export type { Link, Message, Placement };

/** The state of a thread: a function of the set of its events. */
export interface Thread {
  id: string;
  /** The path of the log that takes its events. */
  log: string;
  /** Missing when only later events have arrived. */
  root: Message<CommentEvent> | undefined;
  /** In causal order, without the deleted ones. */
  replies: readonly Message<ReplyEvent>[];
  status: Status;
  /** The event that closed it, while it is closed. */
  closedBy: StatusEvent | undefined;
  /** Where to look for it. */
  placement: Placement | undefined;
  /** The last passage that a person selected, which automatic reanchoring does not change. */
  chosenPlacement: Placement | undefined;
  links: readonly Link[];
  /** In causal order. */
  events: readonly (ThreadEvent | OpaqueEvent)[];
  /** What the next event names as `seen`. */
  newest: readonly string[];
  updatedAt: string;
}

/** A thread shows until its first comment and all its replies are deleted. */
export function isVisible(thread: Thread): boolean {
  return thread.root?.deleted === false || thread.replies.length > 0;
}
