import type { History } from "../causality.ts";
import { groupBy } from "../collections.ts";
import { isString, oneOf } from "../shapes.ts";
import {
  type EventType,
  FOLLOW_UP,
  type FollowUp,
  isId,
  LINK_TYPES,
  type Link,
  type LinkType,
  shortId,
} from "./base.ts";

interface LinkChange<Type> extends FollowUp {
  type: Type;
  relation: LinkType;
  /** A thread's id or a URI. */
  target: string;
}

export type LinkEvent = LinkChange<"link"> | LinkChange<"unlink">;

export const LINK = linkChange("added a link", "linked");
export const UNLINK = linkChange("removed a link", "unlinked");

function linkChange(verb: string, action: string): EventType<LinkEvent> {
  return {
    fields: { ...FOLLOW_UP, relation: oneOf(LINK_TYPES), target: isString },
    told: {
      details: ({ relation, target }) => ({ link: { type: relation, target } }),
      verb,
      action: ({ link }) => `${action}: ${link?.type} ${isId(link?.target) ? shortId(link.target) : link?.target}`,
    },
  };
}

/** An unlink takes back only the links that it saw. */
export function findLinks(history: History, changes: LinkEvent[]): Link[] {
  return [...groupBy(changes, ({ relation, target }) => `${relation} ${target}`).values()]
    .map((same) => history.newest(same).find((change) => change.type === "link"))
    .filter((link) => link !== undefined)
    .map(({ relation, target }) => ({ type: relation, target }));
}
