import { asLines, type Git } from "./git.ts";
import { parseRawDiff } from "./raw-diff.ts";

/** For each of `bases` that the clone has, the paths of the files that `tip` has changed or added since. */
export async function changedSince(git: Git, bases: readonly string[], tip: string): Promise<Map<string, string[]>> {
  if (bases.length === 0) return new Map();
  const asked = ["rev-list", "--no-walk", "--ignore-missing", "--missing=allow-any", "--stdin"];
  const present = (await git.offline(asked, asLines(bases))).output.toString().match(/^\w+$/gm) ?? [];
  if (present.length === 0) return new Map();
  // Git heads each comparison with the first commit of its line. So the base goes first, and a new file shows as deleted.
  const flags = ["--stdin", "-r", "-z", "--raw", "--no-renames", "--diff-filter=DM"];
  const { output } = await git.offline(["diff-tree", ...flags], asLines(present.map((base) => `${base} ${tip}`)));
  const changes = parseRawDiff(output.toString());
  return new Map(present.map((base) => [base, changes.get(base)?.flatMap(({ before }) => before?.path ?? []) ?? []]));
}
