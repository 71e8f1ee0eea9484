import { findCommit } from "../../git/objects.ts";
import type { Author } from "../../model/events.ts";
import { digest } from "../../store/cache.ts";
import type { Workspace } from "../workspace.ts";

/** Keeps git from collecting a commit that someone has reviewed. One for each person and branch; no push sends it. */
export async function keepReviewed(
  { git, warn }: Workspace,
  reviewer: Author,
  branch: string,
  commit: string,
): Promise<void> {
  const { exitCode, stderr } = await git.run(["update-ref", refFor(reviewer, branch), commit]);
  if (exitCode !== 0) warn({ level: "warning", message: `could not keep the reviewed commit: ${stderr.trim()}` });
}

/** The commit of someone's last verdict on a branch, if it was given in this clone. */
export function lastReviewed({ git }: Workspace, reviewer: Author, branch: string): Promise<string | undefined> {
  return findCommit(git, refFor(reviewer, branch));
}

function refFor(reviewer: Author, branch: string): string {
  return `refs/margin/reviewed/${digest(`${reviewer.id}\n${branch}`).slice(0, 16)}`;
}
