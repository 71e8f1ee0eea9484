import { isString } from "../shapes.ts";
import { type EventBase, type EventType, OPTIONAL_TEXT } from "./base.ts";

/** A note about the repository as a whole. `body` is its summary. */
export interface MemoryEvent extends EventBase {
  type: "memory";
  body: string;
  details?: string;
  key?: string;
  branch?: string;
}

export const MEMORY: EventType<MemoryEvent> = {
  fields: { body: isString, details: OPTIONAL_TEXT, key: OPTIONAL_TEXT, branch: OPTIONAL_TEXT },
  told: {
    text: ({ body }) => ({ body }),
    details: ({ branch }) => ({ branch }),
    verb: "kept a note",
    action: () => "added a memory",
  },
};
