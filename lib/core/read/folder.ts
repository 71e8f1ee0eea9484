import { dirname } from "node:path";
import { MarginError } from "../../model/errors.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin, realPathIfPresent, withRealFolder } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { openWorkspace, type Workspace, type WorkspaceOptions } from "../workspace.ts";

/** For a face that serves whatever its user opens: undefined where the folder is in no work tree. */
export async function findWorkspace(folder: string, options: WorkspaceOptions): Promise<Workspace | undefined> {
  try {
    return await openWorkspace(folder, options);
  } catch (error) {
    if (error instanceof MarginError && error.kind === "invalid-input") return undefined;
    throw error;
  }
}

/** The work tree that holds a file, and the file's path in it. It need not be saved yet. Symlinks are followed. */
export async function findDocumentOf(
  file: string,
  options: WorkspaceOptions,
): Promise<{ workspace: Workspace; path: string } | undefined> {
  const real = realPathIfPresent(file) ?? withRealFolder(file);
  const workspace = await findWorkspace(dirname(real), options);
  const path = workspace && pathWithin(workspace.root, real);
  return workspace && isDocumentPath(path) && !isOwnPath(path) ? { workspace, path } : undefined;
}
