import type { Slot } from "../../store/cache.ts";
import { indexStamp, type Workspace } from "../workspace.ts";

export const INBOX_CACHES = {
  whole: (workspace: Workspace, state: readonly unknown[]): Slot => ({
    name: "inbox",
    key: [...state, indexStamp(workspace)],
  }),
  logs: (person: unknown): Slot => ({ name: "inbox-logs", key: [person] }),
  branch: (part: "threads" | "round", branch: string, key: readonly unknown[]): Slot => ({
    name: `inbox-${part}`,
    key,
    many: { subject: branch, kept: 20_000 },
  }),
};
