import { listTree, readBlobs, resolveCommit } from "../../git/objects.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { isHidden } from "./unignored.ts";

/** The bytes that a revision has at a path, unless the workspace may not read the file that is there now. */
export async function readFileAt(workspace: Workspace, revision: string, path: string): Promise<Buffer | undefined> {
  if (!isDocumentPath(path) || isHidden(workspace, path)) return undefined;
  return (await readBlobs(workspace.git, [`${await resolveCommit(workspace.git, revision)}:${path}`]))[0];
}

/** Without margin's own. */
export async function listFilesAt({ git }: Workspace, commit: string): Promise<string[]> {
  return (await listTree(git, commit)).map(({ path }) => path).filter((path) => !isOwnPath(path));
}
