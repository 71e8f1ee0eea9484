import { compareTimes, groupBy } from "../../model/collections.ts";
import type { SourceComment } from "./source.ts";

export interface SourceThread {
  id: string;
  /** Absent when the source has only replies. */
  root: SourceComment | undefined;
  /** Each after the one that it answers. */
  replies: SourceComment[];
}

interface Standing {
  thread: string;
  /** Its time, or its parent's if that is later. */
  time: string;
  /** How many of the comments above it have the same `time`. */
  ties: number;
}

/**
 * Flattens nested replies into threads. The comments' ids must be distinct.
 * `threadAbove` names the thread of a comment whose ancestors are not in the source, or that has none.
 */
export function toThreads(
  comments: readonly SourceComment[],
  isOrdered: boolean,
  threadAbove: (comment: SourceComment) => string,
): SourceThread[] {
  const byId = new Map(comments.map((comment) => [comment.id, comment]));
  const parentOf = ({ ancestors = [] }: SourceComment): SourceComment | undefined =>
    ancestors.map((id) => byId.get(id)).findLast((ancestor) => ancestor !== undefined);
  const standings = new Map<SourceComment, Standing>();
  const roots = new Set<SourceComment>();

  for (const comment of comments) {
    const chain = new Set<SourceComment>();
    let above: SourceComment | undefined = comment;
    for (; above && !standings.has(above) && !chain.has(above); above = parentOf(above)) chain.add(above);
    // Replies that answer one another in a circle have no first comment, so one of them is taken for it.
    const isCircle = above !== undefined && chain.has(above);
    let parent = above && standings.get(above);
    for (const next of [...chain].reverse()) {
      if (!parent && (isCircle || !next.ancestors?.length)) roots.add(next);
      const own = next.createdAt ?? "";
      const thread = parent?.thread ?? threadAbove(roots.has(next) ? { ...next, ancestors: [] } : next);
      parent =
        parent && compareTimes(own, parent.time) <= 0
          ? { ...parent, ties: parent.ties + 1 }
          : { thread, time: own, ties: 0 };
      standings.set(next, parent);
    }
  }

  const placed = comments.flatMap((comment) => {
    const standing = standings.get(comment);
    return standing ? [{ comment, ...standing }] : [];
  });
  return Array.from(
    groupBy(placed, ({ thread }) => thread),
    ([id, own]) => {
      const sorted = isOrdered ? own : own.toSorted((a, b) => compareTimes(a.time, b.time) || a.ties - b.ties);
      const members = sorted.map(({ comment }) => comment);
      const root = members.find((comment) => roots.has(comment));
      return { id, root, replies: members.filter((comment) => comment !== root) };
    },
  );
}
