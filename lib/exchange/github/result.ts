export const VERDICT_ACTIONS = {
  approved: "approve",
  "changes-requested": "request-changes",
  withdrawn: "withdraw",
} as const;

/** One thing that went across, or in a dry run would. */
export interface GitHubChange {
  action: "comment" | "reply" | "edit" | "resolve" | "reopen" | "delete" | "approve" | "request-changes" | "withdraw";
  /** The comment, reply or verdict; for `resolve` and `reopen`, the thread. */
  id: string;
  document: string;
  /** For a thread that a push began: on its lines, on its file, or in the general conversation. */
  as?: "line" | "file" | "general";
  /** The comment on GitHub. */
  url?: string;
}

/** Something that a push left here. The next push tries it again. */
export interface GitHubUnsent extends Pick<GitHubChange, "action" | "id" | "document"> {
  reason: string;
}

export interface Outcome {
  changes: GitHubChange[];
  unsent: GitHubUnsent[];
  /** Pull: GitHub's comments on a path that no document can have. Push: open threads of other branches. */
  skipped: number;
}

export interface GitHubResult extends Outcome {
  /** `OWNER/NAME`. */
  repository: string;
  pullRequest: number;
  dryRun: boolean;
}
