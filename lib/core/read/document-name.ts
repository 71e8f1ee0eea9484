import { join, resolve, sep } from "node:path";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin, realPathIfPresent, spellingsOf, withRealFolder } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import type { View } from "./view.ts";

interface NameOptions {
  /** The name comes from a log or an imported file and not from the user, so it opens no ignored file. */
  isHearsay?: boolean;
}

/** The path from the root of the file that a user named: from the current folder, from the root, or by a short name. */
export function resolveDocument(view: View, name: string, options?: NameOptions): string {
  const path = findDocument(view, name, (candidate) => view.snapshot.kindOf(candidate) === "file", options);
  if (path && isOwnPath(path)) throw invalidInput(`'${name}' is one of margin's own files`);
  if (path !== undefined) return path;
  if (findFolder(view, name) === undefined) throw noSuchDocument(name);
  throw invalidInput(`'${name}' is a folder, not a document`, "Name a file in it.");
}

/** Like `resolveDocument`, for text that may not be a file's name at all. Gives undefined in place of an error. */
export function findFile(view: View, name: string): string | undefined {
  try {
    return findDocument(view, name, (path) => view.snapshot.kindOf(path) === "file");
  } catch (error) {
    if (error instanceof MarginError) return undefined;
    throw error;
  }
}

/** Like `resolveDocument`, with the caller's idea of what exists. */
export function findDocument(
  view: View,
  name: string,
  exists: (path: string) => boolean,
  { isHearsay }: NameOptions = {},
): string | undefined {
  const take = (path: string): string => {
    const target = followLinks(view, name, path);
    // Naming a symlink does not open an ignored file: the user may not know where it leads.
    if (target === path && !isHearsay) view.snapshot.named.add(path);
    return target;
  };
  const paths = candidatePaths(view, name);
  const direct = paths.find(exists);
  if (direct !== undefined) return take(direct);
  // A folder may stand for its own page, but never for a document outside it.
  const isFolder = endsInSlash(name) || findFolder(view, name) !== undefined;
  const guesses = paths.flatMap((path) =>
    isFolder ? [`${path}/index.md`] : [`${path}.md`, `${path}/index.md`, `docs/${path}.md`],
  );
  const [found, ...rivals] = [...new Set(guesses)].filter((path) => isDocumentPath(path) && exists(path));
  if (rivals.length > 0)
    throw invalidInput(`'${name}' could be ${[found, ...rivals].join(" or ")}`, "Give the whole path.");
  if (found !== undefined) return take(found);
  // A link that leads out counts as absent, but deserves a better message than that.
  for (const path of paths) followLinks(view, name, path);
  return undefined;
}

/**
 * The folder that a user named; the root is the empty path. `wasFolder` adds folders that are gone. Undefined if the
 * name is a file's from the current folder, even where it is a folder's from the root.
 */
export function findFolder(view: View, name: string, wasFolder?: (path: string) => boolean): string | undefined {
  const paths = candidatePaths(view, name);
  const kinds = paths.map((path) => (path === "" ? "folder" : view.snapshot.kindOf(path)));
  const nearest = kinds.findIndex((kind) => kind === "folder" || (kind === "file" && !endsInSlash(name)));
  if (nearest < 0) return wasFolder && paths.find(wasFolder);
  return kinds[nearest] === "folder" ? followLinks(view, name, paths[nearest] ?? "") : undefined;
}

function endsInSlash(name: string): boolean {
  return name.endsWith("/") || name.endsWith(sep);
}

export function noSuchDocument(name: string): MarginError {
  return invalidInput(
    `no such document '${name}'`,
    "Give its path from the current folder or from the repository's root.",
  );
}

function candidatePaths({ workspace: { root, cwd } }: View, name: string): string[] {
  if (name === "" || name.includes("\0")) throw noSuchDocument(name);
  const paths = [cwd, root]
    .map((folder) => resolve(folder, name))
    // An absolute path may reach the work tree through a symlink, as /tmp does on macOS.
    .map((path) => pathWithin(root, path) ?? pathWithin(root, withRealFolder(path)))
    .filter((path) => path !== undefined);
  if (paths.length === 0) throw invalidInput(`'${name}' is outside the work tree`, `Name a file under ${root}.`);
  if (paths.some((path) => path !== "" && !isDocumentPath(path)))
    throw invalidInput(`'${name}' is inside .git`, "Name a file in the work tree.");
  return [...new Set(paths.flatMap(spellingsOf))];
}

/** Comments belong to the file itself, by whichever link it was named. */
function followLinks({ workspace: { root }, snapshot }: View, name: string, path: string): string {
  const realPath = snapshot.commit === undefined && path !== "" ? realPathIfPresent(join(root, path)) : undefined;
  if (realPath === undefined) return path;
  const target = pathWithin(root, realPath);
  if (target === "" || isDocumentPath(target)) return target;
  const where = target === undefined ? "outside the work tree" : "into .git";
  throw invalidInput(`'${name}' leads ${where} through a symlink`, "Name a file in the work tree.");
}
