import { type Anchor, PLACEMENT, type Placement, quoteOf } from "../anchor.ts";
import type { History } from "../causality.ts";
import { oneOf, optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, OPTIONAL_TEXT } from "./base.ts";

export interface ReanchorEvent extends FollowUp {
  type: "reanchor";
  document: string;
  anchor: Anchor;
  /** Set when margin recorded where it found the passage, and nobody chose a new one. */
  auto?: boolean;
  /** The branch that it was done on, in the side layout, where the log does not tell. */
  branch?: string;
}

export const REANCHOR: EventType<ReanchorEvent> = {
  fields: { ...FOLLOW_UP, ...PLACEMENT, auto: optional(oneOf([true, false])), branch: OPTIONAL_TEXT },
  told: {
    details: ({ anchor, auto }) => ({ quote: quoteOf(anchor)?.exact, auto: auto || undefined }),
    verb: "moved the thread",
    action: ({ auto }) => (auto ? "refreshed the anchor" : "reanchored"),
  },
};

/** Of concurrent moves, a person's counts before an automatic one. */
export function findPlacement(history: History, moves: ReanchorEvent[]): Placement | undefined {
  const newest = history.newest(moves);
  return newest.findLast((move) => !move.auto) ?? newest.at(-1);
}
