import { fetchBranch, hasBranches, nameOf, type RemoteBranch } from "../../git/remote.ts";
import { type Comparison, compareHistories } from "../../git/rewrites.ts";
import { invalidInput } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { type Job, undoCommits } from "./commit-comments.ts";
import { type Dropped, listDropped } from "./dropped.ts";
import { objectionToJoining } from "./joinable.ts";
import { Trail } from "./sync-memory.ts";

/** A remote branch that the sync takes comments from. */
export interface Source {
  branch: RemoteBranch;
  name: string;
  trail: Trail;
  /** As last fetched. Undefined if the remote has no such branch. */
  theirs?: string;
  dropped: Dropped[];
  /** The commits that it once had, and has no more. */
  abandoned?: ReadonlySet<string>;
  /** Set once the user's rewrite may replace it. */
  isReplaced?: boolean;
}

export async function openSource(workspace: Workspace, branch: RemoteBranch): Promise<Source> {
  return { branch, name: nameOf(branch), trail: await Trail.of(workspace, branch), dropped: [] };
}

export async function fetchAll({ workspace: { git }, route }: Job, sources: readonly Source[]): Promise<void> {
  for (const source of sources) {
    const { branch, name } = source;
    source.trail.save();
    source.theirs = await fetchBranch(git, branch);
    if (source.theirs || name !== nameOf(route.pull) || route.mayCreate || !(await hasBranches(git, branch.remote)))
      continue;
    throw invalidInput(
      `${name} does not exist, or has been deleted`,
      "Your comments are safe here. To publish the branch, run `margin sync --set-upstream`.",
    );
  }
}

/** Also notes in the source what rewrites have dropped from it. Throws if the two must not be joined. */
export async function compareWith(job: Job, source: Source, head: string, theirs: string): Promise<Comparison> {
  const { workspace, result } = job;
  const local = (await Trail.of(workspace, result.branch)).positions;
  const remote = [...source.trail.positions];
  const comparison = await compareHistories(workspace.git, COMMENTS_DIR, { head, theirs, local, remote });
  source.dropped = await listDropped(workspace, job.sets, source.name, comparison);
  source.abandoned = comparison.abandoned;
  const objection = await objectionToJoining(job, source.name, comparison);
  if (!objection) return comparison;
  await undoCommits(job);
  throw objection;
}
