import type { LinkType } from "../../model/events.ts";
import { isId } from "../../model/rules.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import { ID_FIELD, REF_FIELD } from "../fields.ts";
import { IncomingLinks } from "../query/incoming-links.ts";
import type { View } from "../read/view.ts";
import type { Comment, Conversation } from "../results/comment.ts";
import { presentRoot, presentThread } from "../results/present.ts";
import { type Surroundings, surroundingsOf } from "../results/surroundings.ts";
import type { Preview } from "../suggestions/preview.ts";
import { LOOKUP_FIELD, lookUp } from "../tasks/blocking.ts";
import type { Task } from "../tasks/task.ts";
import { placeThread, placeThreads } from "../tracking/placing.ts";
import type { Operation } from "./operation.ts";

export interface ShowInput {
  /** The id of the thread, or of any reply in it. */
  id: string;
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
  /** Also gives a link to the passage, which `add` takes as its document. */
  link?: boolean;
  /** Asks for the title and state of each URI that the thread links to. */
  lookup?: boolean;
  /** Also gives the passage's source lines, with so many more on either side. */
  around?: number;
}

/** Read as "`source` blocks `target`". One of the two is the thread that is shown. */
export interface ThreadLink {
  type: LinkType;
  source: string;
  /** A thread's id or a URI. */
  target: string;
  /** The thread at the other end, unless that is a URI, deleted, or not on this branch. */
  comment?: Comment;
  /** With `lookup`: what the URI stands for. */
  task?: Task;
}

interface Blocker extends Comment {
  /** The id of the thread that it blocks: the one that is shown, or another blocker. */
  blocks: string;
}

export interface ShowResult extends Conversation {
  /** The links from the thread, then those to it. Left out if there are none. */
  links?: ThreadLink[];
  /** What blocks the thread, what blocks those, and so on, open or not, nearest first. Left out if there are none. */
  blockers?: Blocker[];
  /** Of an open suggestion: what `apply` would do to the source. */
  preview?: Preview;
  /** With `around`, unless the thread has no place in a text. */
  surroundings?: Surroundings;
  /** The link to the passage, if it was asked for. */
  link?: string;
}

export const show: Operation<ShowInput, ShowResult> = {
  name: "show",
  summary: "Show one thread in full",
  fields: {
    id: ID_FIELD,
    ref: REF_FIELD,
    link: { type: "boolean", describe: "Print a link to the passage; `margin add LINK` comments on the same text" },
    lookup: LOOKUP_FIELD,
    around: { type: "number", describe: "Show this many lines before and after the passage [default in text: 2]" },
  },
  async run(draft, { id, ref, link, lookup, around }): Promise<ShowResult> {
    const view = await draft.at(ref);
    const { thread } = await view.find(id);
    const placed = await placeThread(view, thread);
    const suggests = thread.root?.suggestion !== undefined;
    const preview = suggests && (await (await import("../suggestions/preview.ts")).previewOf(view, placed));
    const surroundings = around !== undefined && (await surroundingsOf(view, placed, Math.floor(around)));
    const shown = {
      ...presentThread(placed),
      ...(await relationsOf(view, thread, lookup)),
      ...(preview && { preview }),
      ...(surroundings && { surroundings }),
    };
    if (!link) return shown;
    const { passageLinkTo } = await import("../select/passage-link.ts");
    return { ...shown, link: await passageLinkTo(view, placed) };
  },
};

async function relationsOf(
  view: View,
  { id, links }: Thread,
  lookup = false,
): Promise<Pick<ShowResult, "links" | "blockers">> {
  const incoming = await IncomingLinks.of(view);
  const sources = await incoming.to(id);
  if (links.length + sources.length === 0) return {};
  const blockers = [...(await incoming.allBlockers(id)).values()];
  const others = new Set([...sources.map(({ source }) => source), ...blockers.map(({ thread }) => thread)]);
  for (const { target } of links.filter((link) => isId(link.target))) {
    const other = (await view.threadsWithId(target)).find((thread) => thread.id === target);
    if (other && isVisible(other)) others.add(other);
  }
  const comments = new Map(
    (await placeThreads(view, [...others])).map((other) => [other.thread.id, presentRoot(other)]),
  );
  const uris = lookup ? links.map(({ target }) => target).filter((target) => !isId(target)) : [];
  const tasks = await lookUp(view.workspace, uris);
  const describe = (type: LinkType, source: string, target: string): ThreadLink => {
    const comment = comments.get(source === id ? target : source);
    const task = tasks.get(target);
    return { type, source, target, ...(comment && { comment }), ...(task && { task }) };
  };
  const described = blockers.flatMap(({ thread, blocks }) => {
    const comment = comments.get(thread.id);
    return comment ? [{ ...comment, blocks }] : [];
  });
  return {
    links: [
      ...links.map(({ type, target }) => describe(type, id, target)),
      ...sources.map(({ type, source }) => describe(type, source.id, id)),
    ],
    ...(described.length > 0 && { blockers: described }),
  };
}
