import type { History } from "../causality.ts";
import { groupBy } from "../collections.ts";
import { isString, oneOf, optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, isId, type Link, RELATIONS, shortId } from "./base.ts";

interface LinkChange<Type> extends FollowUp {
  type: Type;
  relation: (typeof RELATIONS)[number];
  /** The target blocks the thread. The first release knows no such relation, and shows a reference. */
  blocking?: boolean;
  /** A thread's id or a URI. */
  target: string;
}

export type LinkEvent = LinkChange<"link"> | LinkChange<"unlink">;

export const LINK = linkChange("added a link", "linked");
export const UNLINK = linkChange("removed a link", "unlinked");

function linkChange(verb: string, action: string): EventType<LinkEvent> {
  return {
    fields: {
      ...FOLLOW_UP,
      relation: oneOf(RELATIONS),
      target: isString,
      blocking: optional((value) => typeof value === "boolean"),
    },
    told: {
      details: (event) => ({ link: linkOf(event) }),
      verb,
      action: ({ link }) => `${action}: ${link?.type} ${isId(link?.target) ? shortId(link.target) : link?.target}`,
    },
  };
}

/** An unlink takes back only the links that it saw. */
export function findLinks(history: History, changes: LinkEvent[]): Link[] {
  return [...groupBy(changes, (change) => `${linkOf(change).type} ${change.target}`).values()]
    .map((same) => history.newest(same).find((change) => change.type === "link"))
    .filter((link) => link !== undefined)
    .map(linkOf);
}

function linkOf({ relation, target, blocking }: LinkEvent): Link {
  return { type: blocking ? "blocked-by" : relation, target };
}

/** The fields by which an event names a link. */
export function linkFields({ type, target }: Link): Pick<LinkEvent, "relation" | "target" | "blocking"> {
  return type === "blocked-by" ? { relation: "references", target, blocking: true } : { relation: type, target };
}
