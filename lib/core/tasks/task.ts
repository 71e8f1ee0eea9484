import type { Settings } from "../../git/settings.ts";
import type { Workspace } from "../workspace.ts";

/** What a URI stands for: an issue, a ticket, or a thread in another repository. */
export interface Task {
  state: "open" | "closed" | "unknown";
  title?: string;
  /** Why the state is unknown. */
  reason?: string;
}

export interface Inquiry {
  workspace: Workspace;
  settings: Settings;
  /** Aborts at the time limit. Whatever a provider has started must then end. */
  signal: AbortSignal;
}

/** Gives a way to look the URI up, if it is of this provider's kind. That may throw, with the reason. */
export type Provider = (uri: string, inquiry: Inquiry) => (() => Promise<Task>) | undefined;
