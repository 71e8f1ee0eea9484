import type { SearchHit } from "../../core/operations/search.ts";
import { creditOf } from "../../core/results/comment.ts";
import type { Session } from "../session.ts";
import { memoryHeading } from "./memories.ts";
import { count } from "./phrases.ts";
import { printableLine } from "./style.ts";
import { heading } from "./threads.ts";

/** The best hits come first, and more than these would push them off the screen. */
const HITS_ON_A_TERMINAL = 20;

export function hitList(hits: readonly SearchHit[], session: Session, { limit }: { limit?: number }): string {
  const shown = limit === undefined && session.terminal.stdout().isTTY ? hits.slice(0, HITS_ON_A_TERMINAL) : hits;
  if (hits.length === 0) session.hint("Nothing matches all of those words.");
  const blocks = shown.map((hit) => `${hitHeading(hit, session)}\n  ${highlighted(hit, session)}`);
  const rest = hits.length - shown.length;
  if (rest > 0) blocks.push(session.style.dim(`… ${count(rest, "more hit")}; see them with --limit ${hits.length}`));
  return blocks.join("\n\n");
}

function hitHeading({ comment, memory }: SearchHit, session: Session): string {
  if (comment) return `${heading(comment, session)}  ${session.style.bold(printableLine(creditOf(comment)))}`;
  return memory ? memoryHeading(memory, session) : "";
}

function highlighted({ excerpt, highlights, field }: SearchHit, session: Session): string {
  const { bold, red, dim } = session.style;
  let [line, done] = [field === "quote" ? dim("│ ") : "", 0];
  for (const { start, end } of highlights) {
    line += printableLine(excerpt.slice(done, start)) + bold(red(printableLine(excerpt.slice(start, end))));
    done = end;
  }
  return line + printableLine(excerpt.slice(done));
}
