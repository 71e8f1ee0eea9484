import { boundaryOf, type Commit, changesInside, changesOutside, readCommits } from "../../git/commits.ts";
import { invalidInput } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Job } from "./commit-comments.ts";
import { eventsOf, type FiledLine, idOf } from "./line-sets.ts";
import { countWithAuthors, toRemarks } from "./remarks.ts";
import type { Source } from "./sources.ts";

/** What a push would send. */
export interface Outgoing {
  commits: Commit[];
  lines: FiledLine[];
}

export async function findOutgoing(
  { workspace, sets }: Job,
  target: Source,
  sources: readonly Source[],
  head: string,
): Promise<Outgoing> {
  const fetched = sources.flatMap(({ theirs }) => theirs ?? []);
  const isOnlyBranch = sources.length === 1 && target.theirs !== undefined;
  const published = [...fetched, ...(isOnlyBranch ? [] : [`--remotes=${target.branch.remote}`])];
  const commits = await readCommits(workspace.git, [head, "--not", ...published]);
  const known = new Set([...fetched, ...(isOnlyBranch ? [] : boundaryOf(commits))]);
  return { commits, lines: commits.length > 0 ? await sets.only([head], [...known]) : [] };
}

/** Whether there is anything to push. Throws if that would take along what the user has not asked to send. */
export function approve(
  { input }: Job,
  target: Source,
  sources: readonly Source[],
  { commits, lines }: Outgoing,
): boolean {
  const mayPushCode = input.all || input.forceWithLease;
  const isNew = sources.every(({ theirs }) => theirs === undefined);
  const hasComments = lines.length > 0 || commits.some((commit) => changesInside(COMMENTS_DIR, commit));
  if (!(hasComments || isNew || target.isReplaced || (mayPushCode && commits.length > 0))) return false;
  const code = commits.filter((commit) => changesOutside(COMMENTS_DIR, commit)).length;
  if (code > 0 && !mayPushCode) {
    throw invalidInput(
      `your comments are ${input.dryRun ? "safe" : "committed"} but not pushed, because ${code === 1 ? "1 other commit" : `${code} other commits`} would go with them`,
      "Push everything with `margin sync --all`.",
    );
  }
  const unwanted = new Set(
    sources.flatMap(({ dropped }) => dropped.filter(({ decision }) => decision !== "kept").map(idOf)),
  );
  const again = toRemarks(eventsOf(lines.filter((line) => unwanted.has(idOf(line)))));
  if (again.length > 0) {
    throw invalidInput(
      `nothing was pushed, because that would send again ${countWithAuthors(again)} that a force-push removed`,
      "To send that after all, run `margin recover`, then sync. Otherwise take it out of your unpushed commits.",
    );
  }
  return true;
}

export function noteSent({ result }: Job, target: Source, { commits, lines }: Outgoing): void {
  result.pushed = commits.length;
  result.sent = toRemarks(eventsOf(lines));
  if (target.isReplaced) result.rewritten = "local";
}
