import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readAttribute } from "./attributes.ts";
import { type Git, splitAtNul } from "./git.ts";
import type { Settings } from "./settings.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

/** Git LFS stores a file whole and unchanged, only elsewhere. */
const LFS_FILTER = "lfs";

/** Whether any filter but LFS is configured. Most repositories have none, and need not ask git about each file. */
export function hasFilters(settings: Settings): boolean {
  return [...settings.keys()].some((key) => key.startsWith("filter.") && !key.startsWith(`filter.${LFS_FILTER}.`));
}

/** The filter's name, for those of some files that pass through one on their way into git. */
export async function filtersOf(git: Git, paths: readonly string[]): Promise<Map<string, string>> {
  const filters = await readAttribute(git, "filter", paths);
  return new Map([...filters].filter(([, name]) => name !== "set" && name !== LFS_FILTER));
}

/**
 * What git would store for a file of these contents, which must not be empty. The repository gains no object.
 * Undefined if git cannot be brought to run the file's filter.
 */
export function asStored(git: Git, path: string, filter: string, contents: string): Promise<Buffer | undefined> {
  return inTemporaryFolder(async (folder) => {
    // Unlike `git add`, `hash-object` misses a .gitattributes that is only in the index, as in a sparse checkout.
    const fallback = join(folder, "attributes");
    writeFileSync(fallback, `* filter=${filter}\n`);
    const settings = ["-c", `core.attributesFile=${fallback}`, "-c", "core.safecrlf=false"];
    const withoutIndex = { env: { GIT_INDEX_FILE: join(folder, "index") } };
    const seen = await git.text([...settings, "check-attr", "-z", "filter", "--", path], withoutIndex);
    if (splitAtNul(seen)[2] !== filter) return undefined;
    const env = { GIT_OBJECT_DIRECTORY: folder };
    const args = [...settings, "hash-object", "-w", "--stdin", `--path=${path}`];
    return git.bytes(["cat-file", "blob", await git.text(args, { input: contents, env })], { env });
  });
}

/** A commit's file as a checkout would write it. */
export function asCheckedOut(git: Git, commit: string, path: string): Promise<Buffer> {
  return git.bytes(["cat-file", "--filters", `${commit}:${path}`]);
}
