import type { ShowResult, ThreadLink } from "../../core/operations/show.ts";
import type { Comment } from "../../core/results/comment.ts";
import type { LinkType } from "../../model/events.ts";
import { isId, shortId } from "../../model/rules.ts";
import type { Session } from "../session.ts";
import { excerpt } from "./phrases.ts";
import { printableLine } from "./style.ts";
import { indent, place } from "./threads.ts";

const AS_SEEN_FROM_THE_TARGET: Record<LinkType, string> = {
  blocks: "blocked by",
  "blocked-by": "blocks",
  related: "related",
  duplicates: "duplicated by",
  implements: "implemented by",
  references: "referenced by",
};
const BODY_WIDTH = 60;

/** A thread's blockers and links, one a line, after a blank line. Empty if it has none. */
export function linkLines({ comment: { id }, links = [], blockers = [] }: ShowResult, session: Session): string[] {
  const { dim } = session.style;
  const rows = [
    ...blockers.map((blocker) => ({
      label: AS_SEEN_FROM_THE_TARGET.blocks,
      text: summary(blocker, session) + (blocker.blocks === id ? "" : dim(`  (through ${shortId(blocker.blocks)})`)),
    })),
    ...links
      .filter(({ type, source }) => source === id || type !== "blocks")
      .map((link) => ({
        label: link.source === id ? link.type.replace("-", " ") : AS_SEEN_FROM_THE_TARGET[link.type],
        text: otherEnd(link, session),
      })),
  ];
  const width = rows.reduce((widest, { label }) => Math.max(widest, label.length), 0);
  const lines = rows.map(({ label, text }) => `${dim(label.padEnd(width))}  ${text}`);
  return lines.length === 0 ? [] : ["", ...indent(lines, "  ")];
}

function otherEnd({ target, comment, task }: ThreadLink, session: Session): string {
  if (comment) return summary(comment, session);
  if (isId(target)) return `${shortId(target)}  (deleted, or not on this branch)`;
  const told = task?.reason === undefined ? excerpt(task?.title ?? "", BODY_WIDTH) : `(${printableLine(task.reason)})`;
  return [printableLine(target), task?.state, told].filter(Boolean).join("  ");
}

function summary(comment: Comment, session: Session): string {
  const { yellow, cyan } = session.style;
  const { id, status, body } = comment;
  return [yellow(shortId(id)), status, cyan(place(comment, session)), excerpt(body, BODY_WIDTH)].join("  ").trimEnd();
}
