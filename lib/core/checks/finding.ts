export const GATES = ["open", "request", "orphaned"] as const;
export type Gate = (typeof GATES)[number];

/** Something that `check` found. More codes may be added. */
export interface Finding {
  code:
    | "unreadable-line"
    | "unreadable-file"
    | "newer-event"
    | "conflict-marker"
    | "duplicate-line"
    | "half-line"
    | "id-clash"
    | "ignored-log"
    | "invalid-config"
    | "broken-driver"
    | "filtered-log"
    | "dropped-event"
    | "side-not-fetched"
    | "damaged-side-branch"
    | "unknown-branch"
    | "removed-event"
    | "altered-event"
    | "blocking-cycle"
    | "too-few-approvals"
    | "changes-requested"
    | "uncounted-verdict"
    | Gate;
  /** Only an error makes the check fail. */
  level: "error" | "warning";
  message: string;
  /** What to do about it. */
  hint?: string;
  /** From the root. */
  path?: string;
  line?: number;
  /** The event or thread that it is about. */
  id?: string;
}
