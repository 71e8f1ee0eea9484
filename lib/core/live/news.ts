import { compareText, compareTimes } from "../../model/collections.ts";
import { distinctEvents } from "../../model/event-set.ts";
import {
  type Account,
  type Author,
  copyAuthor,
  type Event,
  isRoundEvent,
  isWritten,
  type OpaqueEvent,
  type RoundEvent,
  type ToldEvent,
  tellingOf,
} from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import { isBranchLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import { placeOnBranch } from "../query/on-branch.ts";
import type { Scope } from "../query/scope.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { type Memory, presentMemory } from "../results/memory.ts";
import { presentReply, presentRoot } from "../results/present.ts";
import { type PlacedThread, placeById } from "../tracking/placing.ts";

/** Something that someone wrote. A verdict or a request for review has `branch`, and what it says. */
export interface NewEvent extends Pick<Account, "branch" | "body" | "verdict" | "reviewers" | "withdrawn"> {
  id: string;
  type: ToldEvent["type"];
  author: Author;
  at: string;
  /** The comment or reply that it wrote or changed, as it is now; else its thread's first. Only for events in a thread. */
  comment?: Comment;
  memory?: Memory;
}

/** Whose events do not count, and where the others must be. */
export interface Interest {
  self: Author | undefined;
  scope: Scope | undefined;
  thread: string | undefined;
  /** The names of the branch whose verdicts count; none for every branch. A request to `self` counts on any. */
  branches: readonly string[];
}

const EVENT_IDS: Summary = { name: "event-ids", of: ({ events }) => events.map(({ id }) => id).join(" ") };

export async function allEventIds(view: View): Promise<string[]> {
  return [...(await view.logs.summarize(EVENT_IDS)).values()].flatMap((ids) => ids.split(" "));
}

/** The events that are not among `seen`: a thread's together and in causal order, then memories, then verdicts and requests. */
export async function findNews(view: View, seen: ReadonlySet<string>, interest: Interest): Promise<NewEvent[]> {
  const { self, scope, thread: only } = interest;
  const logs = [...(await view.logs.summarize(EVENT_IDS))]
    .filter(([, ids]) => ids.split(" ").some((id) => !seen.has(id)))
    .map(([log]) => log);
  const isNews = (event: Event | OpaqueEvent): boolean =>
    !seen.has(event.id) && isWritten(event) && event.by.id !== self?.id;

  const threads = (await view.threads(logs)).filter(({ id, events }) => id === (only ?? id) && events.some(isNews));
  // Whoever reviews a branch without checking it out must still hear the answers.
  const isOwn = ({ id, events }: Thread): boolean =>
    id === only || events.some((event) => isWritten(event) && event.by.id === self?.id);
  const own = await placeById(view, threads.filter(isOwn));
  const others = await placeOnBranch(
    view,
    threads.filter(({ id }) => !own.has(id)),
  );
  const news = [...own.values(), ...others.values()]
    .filter(({ document }) => scope?.includes(document) ?? true)
    .sort((a, b) => byLastEvent(a.thread, b.thread))
    .flatMap((placed) =>
      placed.thread.events
        .filter(isWritten)
        .filter(isNews)
        .flatMap((event): NewEvent[] => {
          const comment = subjectOf(event, placed);
          return comment ? [{ ...headOf(event), comment }] : [];
        }),
    );
  const memories = !scope && !only && logs.includes(MEMORIES_LOG) ? (await view.memories()).filter(isNews) : [];
  const onBranches = scope || only ? [] : await view.logs.read(logs.filter(isBranchLog));
  const rounds = distinctEvents(onBranches.flatMap(({ events }) => events.filter(isRoundEvent)))
    .filter((event) => isNews(event) && concerns(event, interest))
    .sort((a, b) => a.seen.length - b.seen.length || compareTimes(a.at, b.at));
  return [
    ...news,
    ...memories.map((event) => ({ ...headOf(event), memory: presentMemory(event) })),
    ...rounds.map((event) => ({ ...headOf(event), body: event.body ?? "", ...tellingOf(event.type).details?.(event) })),
  ];
}

function concerns(event: RoundEvent, { self, branches }: Interest): boolean {
  const asksSelf = event.type === "review-request" && event.reviewers.some(({ id }) => id === self?.id);
  return asksSelf || branches.length === 0 || branches.includes(event.branch);
}

function byLastEvent(a: Thread, b: Thread): number {
  return compareTimes(a.updatedAt, b.updatedAt) || compareText(a.id, b.id);
}

function headOf({ id, type, by, at }: ToldEvent): NewEvent {
  return { id, type, author: copyAuthor(by), at };
}

/** Undefined for the writing or editing of a reply that has been deleted since. */
function subjectOf(event: ToldEvent, placed: PlacedThread): Comment | undefined {
  const id = event.type === "reply" ? event.id : event.type === "edit" ? event.target : undefined;
  if (id === undefined || id === placed.thread.id) return presentRoot(placed);
  const reply = placed.thread.replies.find((message) => message.event.id === id);
  return reply && presentReply(placed, reply);
}
