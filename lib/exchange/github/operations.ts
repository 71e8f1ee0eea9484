import type { Fields } from "../../core/fields.ts";
import type { Operation } from "../../core/operations/operation.ts";
import { Draft } from "../../core/write/draft.ts";
import type { GitHubResult } from "./result.ts";

export interface GitHubInput {
  /** The pull request's number or address. By default, the open one of the current branch. */
  pr?: number | string;
  /** `OWNER/NAME`. By default, from the remotes. */
  repo?: string;
  /** Report what would go across, and change nothing on either side. */
  dryRun?: boolean;
}

const FIELDS: Fields<GitHubInput> = {
  pr: { type: "range", describe: "The pull request's number or address [default: that of the branch]" },
  repo: { type: "string", describe: "The repository, as OWNER/NAME [default: from the remotes]" },
  dryRun: { type: "boolean", describe: "Only show what would be transferred" },
};

const SUMMARIES = {
  pull: "Bring in a pull request's review comments",
  push: "Send the branch's threads to its pull request",
};

/** All waits are counted in `secondMs`, which only tests shorten. */
export function githubOperation(direction: "pull" | "push", secondMs = 1000): Operation<GitHubInput, GitHubResult> {
  return {
    name: `github ${direction}`,
    summary: SUMMARIES[direction],
    fields: FIELDS,
    async run(draft, { dryRun = false, ...wanted }): Promise<GitHubResult> {
      const [{ openExchange }, { pull }, { push }] = await Promise.all([
        import("./exchange.ts"),
        import("./pull.ts"),
        import("./push.ts"),
      ]);
      // A dry run plans on a draft of its own, which nobody commits.
      const exchange = await openExchange(dryRun ? new Draft(draft.workspace) : draft, wanted, secondMs);
      const outcome = await (direction === "pull" ? pull(exchange) : push(exchange, dryRun));
      const { owner, repo } = exchange.api.name;
      return { repository: `${owner}/${repo}`, pullRequest: exchange.pullRequest.number, dryRun, ...outcome };
    },
  };
}

export const githubPull = githubOperation("pull");

/** Resolves even when some things could not be sent: see `unsent`. */
export const githubPush = githubOperation("push");
