import { type Git, literalPath, splitAtNul } from "./git.ts";

/** The files that are tracked, or could be: all but the ignored ones. With `only`, at most that one. */
export async function listUnignoredFiles(git: Git, only?: string): Promise<Set<string>> {
  const paths = only === undefined ? [] : [literalPath(only)];
  const listing = await git.text(["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...paths]);
  // A repository inside this one is listed as its folder.
  return new Set(splitAtNul(listing).filter((path) => !path.endsWith("/")));
}
