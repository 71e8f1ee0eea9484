import { readAttribute } from "./attributes.ts";
import type { Git } from "./git.ts";
import type { Settings } from "./settings.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

/** Git LFS stores a file whole and unchanged, only elsewhere. */
const LFS_FILTER = "lfs";

/** Whether any filter but LFS is configured. Most repositories have none, and need not ask git about each file. */
export function hasFilters(settings: Settings): boolean {
  return [...settings.keys()].some((key) => key.startsWith("filter.") && !key.startsWith(`filter.${LFS_FILTER}.`));
}

/** Those of some files that pass through a filter on their way into git. */
export async function filesWithFilter(git: Git, paths: readonly string[]): Promise<string[]> {
  const filters = await readAttribute(git, "filter", paths);
  return paths.filter((path) => ![undefined, "set", LFS_FILTER].includes(filters.get(path)));
}

/** What git would store for a file of these contents, which must not be empty. The repository gains no object. */
export function asStored(git: Git, path: string, contents: string): Promise<Buffer> {
  return inTemporaryFolder(async (folder) => {
    const env = { GIT_OBJECT_DIRECTORY: folder };
    const args = ["-c", "core.safecrlf=false", "hash-object", "-w", "--stdin", `--path=${path}`];
    return git.bytes(["cat-file", "blob", await git.text(args, { input: contents, env })], { env });
  });
}

/** A commit's file as a checkout would write it. */
export function asCheckedOut(git: Git, commit: string, path: string): Promise<Buffer> {
  return git.bytes(["cat-file", "--filters", `${commit}:${path}`]);
}
