import { pathWithin } from "../store/files.ts";
import { findInside } from "./work-tree-snapshot.ts";
import type { Workspace } from "./workspace.ts";

/** Whether a file exists, and only looks absent because the workspace may not read it or what it links to. */
export function isHidden({ root, mayRead }: Workspace, path: string): boolean {
  if (!mayRead) return false;
  const found = findInside(root, path);
  return found?.stats.isFile() === true && !(mayRead(path) && mayRead(pathWithin(root, found.realPath) ?? ""));
}
