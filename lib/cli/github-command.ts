import { type Operation, perform } from "../core/operations/operation.ts";
import type { GitHubInput } from "../exchange/github/operations.ts";
import type { GitHubChange, GitHubResult } from "../exchange/github/result.ts";
import { shortId } from "../model/rules.ts";
import type { Command } from "./command.ts";
import type { Session } from "./session.ts";
import { count } from "./text/phrases.ts";
import { place } from "./text/threads.ts";

interface Wording extends Pick<Command, "details" | "examples"> {
  /** As in "Pulled 2 changes from" and "Would pull". */
  verb: "pull" | "push";
  skipped(number: number): string;
}

const ACCESS =
  "The token comes from GH_TOKEN, GITHUB_TOKEN or `gh auth token`, and the address from GITHUB_API_URL or the remote.";

const PLACES = { line: "", file: "  (as a comment on the file)", general: "  (as a general comment)" };

export function githubCommand(
  operation: Operation<GitHubInput, GitHubResult>,
  { verb, skipped, details, examples }: Wording,
): Command<GitHubInput> {
  const { name, summary, fields } = operation;
  return {
    name,
    summary,
    fields,
    examples,
    details: `${details} ${ACCESS}`,
    positionals: ["pr"],
    async run(session, input): Promise<number> {
      const result = await perform(await session.workspace(), operation, input);
      if (session.format === "json") await session.printJson(result);
      else await session.print([...result.changes.map((one) => line(one, session)), total(result, verb)].join("\n"));
      if (session.format !== "json" && result.skipped > 0) session.hint(skipped(result.skipped));
      for (const { action, id, document, reason } of result.unsent)
        session.tell(
          "error",
          `not sent: ${action} ${shortId(id)} on ${place({ documentId: document }, session)}: ${reason}`,
        );
      return result.unsent.length > 0 ? 1 : 0;
    },
  };
}

function line({ action, id, document, as = "line" }: GitHubChange, session: Session): string {
  const where = place({ documentId: document }, session);
  return `${action.padEnd(7)}  ${session.style.yellow(shortId(id))}  ${where}${session.style.dim(PLACES[as])}`;
}

function total({ changes, unsent, dryRun, repository, pullRequest }: GitHubResult, verb: Wording["verb"]): string {
  const where = `${verb === "pull" ? "from" : "to"} ${repository}#${pullRequest}`;
  if (changes.length + unsent.length === 0) return `Nothing to ${verb} ${where}.`;
  const done = dryRun ? `Would ${verb}` : verb === "pull" ? "Pulled" : "Pushed";
  return `${done} ${count(changes.length, "change")} ${where}${unsent.length > 0 ? `; ${unsent.length} not sent` : ""}.`;
}
