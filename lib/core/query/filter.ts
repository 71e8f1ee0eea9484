import { LOCATION_STATES, type Location } from "../../model/anchor.ts";
import { type Author, KINDS, type Kind, STATUSES, type Status } from "../../model/events.ts";
import { isVisible, type Message, type Thread } from "../../model/thread.ts";
import { comparableName } from "../../text/normalize.ts";
import { type Fields, toList } from "../fields.ts";
import type { View } from "../read/view.ts";
import { byDocumentOrder } from "../results/present.ts";
import { findBlockingTasks, LOOKUP_FIELD } from "../tasks/blocking.ts";
import { fateOfPlaced, type PlacedThread, placeThreads } from "../tracking/placing.ts";
import { IncomingLinks } from "./incoming-links.ts";
import { onBranch } from "./on-branch.ts";
import { resolveScope } from "./scope.ts";

/** Every condition that is given must hold. */
export interface Filter {
  /** A document, or a folder. */
  document?: string;
  /** By default, `open`. */
  status?: Status | "all";
  /** An author's id or name, in any case. */
  author?: string;
  /** With several, a comment must have them all. */
  tag?: string | readonly string[];
  kind?: Kind;
  /** A comment on a whole document is `exact` while the document exists. */
  state?: Location["state"];
  /** The branch that the comment was written on. */
  branch?: string;
  /** In the side layout: also the threads that belong to other branches. */
  allBranches?: boolean;
  run?: string;
  /** Only open threads that are not blocked by an open thread or task. A task elsewhere counts as open, unless `lookup` finds it closed. */
  ready?: boolean;
  lookup?: boolean;
}

export interface ThreadsInput extends Filter {
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
}

export const FILTER_FIELDS: Fields<Filter> = {
  document: { type: "string", aliases: ["file"], describe: "Only this document or folder" },
  status: { type: "string", choices: [...STATUSES, "all"], describe: "Only threads of this status [default: open]" },
  author: { type: "string", describe: "Only by this author, named by id or name, or 'me'" },
  tag: { type: "strings", aliases: ["tags"], describe: "Only with this tag; repeat to require several" },
  kind: { type: "string", choices: KINDS, describe: "Only of this kind" },
  state: { type: "string", choices: LOCATION_STATES, describe: "Only threads whose passage is in this state" },
  branch: { type: "string", describe: "Only what was written on this branch" },
  allBranches: { type: "boolean", describe: "In the side layout, also the threads of other branches" },
  run: { type: "string", describe: "Only what was written with this run id" },
  ready: { type: "boolean", describe: "Only open threads that are not blocked by an open thread or task" },
  lookup: { ...LOOKUP_FIELD, describe: "With --ready: ask whether the tasks elsewhere that block a thread are closed" },
};

interface SelectOptions {
  /** Lets a reply meet the conditions on a comment (author, tag, kind, branch, run), and not only the first comment. */
  anyMessage?: boolean;
  /** The threads to choose from; by default, all. */
  among?: readonly Thread[];
}

/** The threads that a filter keeps, in document order. */
export async function selectThreads(
  view: View,
  filter: Filter,
  { anyMessage, among }: SelectOptions = {},
): Promise<PlacedThread[]> {
  const scope = filter.document === undefined ? undefined : await resolveScope(view, filter.document);
  const matches = messageMatcher(filter);
  const { status = "open", state } = filter;
  const threads = (among ?? (await view.threads(scope?.logs))).filter(
    (thread) =>
      isVisible(thread) &&
      (scope?.mayInclude?.(thread) ?? true) &&
      (status === "all" || thread.status === status) &&
      (matches(thread.root) || (anyMessage && thread.replies.some(matches))),
  );
  const here = filter.allBranches || filter.branch !== undefined ? undefined : await onBranch(view, threads);
  const candidates = here?.threads ?? threads;
  const selected = (await placeThreads(view, filter.ready ? await keepReady(view, candidates) : candidates))
    .filter((placed) => here?.shows(placed) ?? true)
    .filter((placed) => (scope?.includes(placed.document) ?? true) && (!state || isInState(placed, state)))
    .sort(byDocumentOrder);
  return filter.ready ? withoutWaiting(view, selected, filter.lookup) : selected;
}

function isInState(placed: PlacedThread, state: Location["state"]): boolean {
  return state === "orphaned" ? fateOfPlaced(placed) === state : state === (placed.location?.state ?? "exact");
}

async function keepReady(view: View, threads: readonly Thread[]): Promise<Thread[]> {
  const incoming = await IncomingLinks.of(view);
  const ready: Thread[] = [];
  for (const thread of threads)
    if (thread.status === "open" && (await incoming.openBlockers(thread.id)).length === 0) ready.push(thread);
  return ready;
}

/** Runs after the other conditions, so that no task is looked up for a thread that they exclude. */
async function withoutWaiting({ workspace }: View, placed: PlacedThread[], lookup = false): Promise<PlacedThread[]> {
  const tasks = await findBlockingTasks(
    workspace,
    placed.map(({ thread }) => thread),
    lookup,
  );
  const ready = placed.filter(({ thread }) => !tasks.get(thread.id)?.length);
  if (ready.length < placed.length && !lookup) {
    const message = `Threads left out because a task elsewhere blocks them: ${placed.length - ready.length}. --lookup checks whether those tasks are closed.`;
    workspace.warn({ level: "hint", message });
  }
  return ready;
}

/** A placeholder has no message, and meets only a filter that asks nothing of one. */
export function messageMatcher(filter: Filter): (message: Message | undefined) => boolean {
  const { author, kind, branch, run } = filter;
  const tags = toList(filter.tag).map((tag) => tag.normalize("NFC"));
  if (tags.length === 0 && [author, kind, branch, run].every((condition) => condition === undefined)) return () => true;
  const matchesWriter = writerMatcher(filter);
  return (message) => {
    if (!message) return false;
    const { event } = message;
    return (
      matchesWriter(event) &&
      (kind === undefined || kind === ((event.type === "comment" && event.kind) || "comment")) &&
      tags.every((tag) => message.tags.includes(tag))
    );
  };
}

/** The conditions on who wrote an event, where and in which run. */
export function writerMatcher(filter: Filter): (event: { by: Author; branch?: string; run?: string }) => boolean {
  const { branch, run } = filter;
  const author = filter.author === undefined ? undefined : comparableName(filter.author);
  return (event) =>
    (author === undefined || comparableName(event.by.id) === author || comparableName(event.by.name) === author) &&
    (branch === undefined || branch === event.branch) &&
    (run === undefined || run === event.run);
}
