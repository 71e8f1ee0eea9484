/** One thing that went across, or in a dry run would. */
export interface GitHubChange {
  action: "comment" | "reply" | "edit" | "resolve" | "reopen" | "delete";
  /** The comment or reply; for `resolve` and `reopen`, the thread. */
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
  /** Pull: GitHub's comments that are on no document. Push: open threads of other branches. */
  skipped: number;
}

export interface GitHubResult extends Outcome {
  /** `OWNER/NAME`. */
  repository: string;
  pullRequest: number;
  dryRun: boolean;
}
