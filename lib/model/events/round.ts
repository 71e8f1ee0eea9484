import { isObjectId } from "../anchor.ts";
import { isString, listOf, optional } from "../shapes.ts";
import { type EventBase, isId, OPTIONAL_TEXT } from "./base.ts";

/** What a verdict and a request for review have in common. They belong to a branch, and to no thread. */
export interface RoundBase extends EventBase {
  branch: string;
  /** The branch's tip, and its merge base with the revision `against`. */
  commit?: string;
  base?: string;
  against?: string;
  /** The fingerprint of the change from `base` to `commit`. */
  change?: string;
  body?: string;
  /** All the branch's verdicts and requests that the writer had. */
  seen: string[];
}

export const ROUND = {
  branch: isString,
  commit: optional(isObjectId),
  base: optional(isObjectId),
  against: OPTIONAL_TEXT,
  change: OPTIONAL_TEXT,
  body: OPTIONAL_TEXT,
  seen: listOf(isId),
};
