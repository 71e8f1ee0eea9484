import { listUnignored } from "../../git/unignored.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { findInside } from "./work-tree-snapshot.ts";

export interface UnignoredWorkspace {
  /** To it, a file that git ignores is absent, however it is named. */
  workspace: Workspace;
  /** What git lists, without margin's own files. A file that was deleted but not yet staged is among them. */
  documents: string[];
}

/** Stricter than the default, for a page: naming a file does not reveal it. The answer holds for now, so ask again for each request. */
export async function withoutIgnoredFiles(workspace: Workspace): Promise<UnignoredWorkspace> {
  const files = new Set((await listUnignored(workspace.git)).filter((path) => !path.endsWith("/")));
  // On macOS git composes the accents that the file system may not.
  const mayRead = (path: string): boolean => files.has(path) || files.has(path.normalize("NFC"));
  return {
    workspace: { ...workspace, mayRead },
    documents: [...files].filter((path) => !isOwnPath(path)),
  };
}

/** The real path of a regular file in the work tree, unless git ignores it. */
export async function findUnignoredFile({ root, git }: Workspace, path: string): Promise<string | undefined> {
  const found = isDocumentPath(path) ? findInside(root, path) : undefined;
  const target = found?.stats.isFile() ? pathWithin(root, found.realPath) : undefined;
  return target && (await listUnignored(git, [target])).length > 0 ? found?.realPath : undefined;
}

/** Whether a file exists, and only looks absent because the workspace may not read it or what it links to. */
export function isHidden({ root, mayRead }: Workspace, path: string): boolean {
  if (!mayRead) return false;
  const found = findInside(root, path);
  return found?.stats.isFile() === true && !(mayRead(path) && mayRead(pathWithin(root, found.realPath) ?? ""));
}
