import { findCommit } from "../../git/objects.ts";
import { listEdits } from "../../git/trees.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { isDocumentPath } from "../../model/rules.ts";
import type { Workspace } from "../workspace.ts";
import { isAbsent, readChange } from "./fingerprint.ts";

/** Enough to tell one change from another, and few enough for a command line. */
const MAX_PATHS = 100;
const MAX_SQUASHES = 10;

/**
 * Whether the history of `base` has gained a verdict's change under other commits, as after a squash or a rebase. With
 * `isLoose`, any edit to its files counts.
 */
export async function isTakenIn(
  workspace: Workspace,
  verdict: Pick<VerdictEvent, "base" | "change" | "files">,
  base: string,
  isLoose = false,
): Promise<boolean> {
  const { git } = workspace;
  const files = Object.entries(verdict.files ?? {})
    .filter(([path]) => isDocumentPath(path))
    .slice(0, MAX_PATHS);
  if (files.length === 0 || !verdict.base || verdict.base === base || !(await findCommit(git, verdict.base)))
    return false;
  const paths = files.map(([path]) => path);
  const edits = await listEdits(git, [base, `^${verdict.base}`], paths);
  if (isLoose) return edits.size > 0;
  const changes = [...edits.values()].flat();
  const wasReached = (path: string, blob = ""): boolean =>
    changes.some(({ before, after }) =>
      after ? after.path === path && after.id === blob : before?.path === path && isAbsent(blob),
    );
  if (files.every(([path, record]) => wasReached(path, record.split(" ")[2]))) return true;
  // If the base had edited the same files, the blobs differ, but a squash still has the same fingerprint.
  const squashes = [...edits].filter(([, own]) => own.length === paths.length).slice(0, MAX_SQUASHES);
  for (const [commit] of squashes)
    if ((await readChange(workspace, `${commit}^`, commit)).fingerprint === verdict.change) return true;
  return false;
}
