import { optional } from "../shapes.ts";
import { type EventType, FOLLOW_UP, type FollowUp, isId } from "./base.ts";

/** Notes that another system, which `origin` names, holds a message or the thread's status. It changes no thread. */
export interface ReceiptEvent extends FollowUp {
  type: "receipt";
  /** The comment or reply; absent for the status. */
  target?: string;
}

export const RECEIPT: EventType<ReceiptEvent> = { fields: { ...FOLLOW_UP, target: optional(isId) }, told: null };
