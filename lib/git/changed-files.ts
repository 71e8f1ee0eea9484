import { type Git, splitAtNul } from "./git.ts";

/** For each of some commits that the clone has, the paths at which `tip` has another file or a new one. */
export async function changedSince(git: Git, bases: readonly string[], tip: string): Promise<Map<string, string[]>> {
  if (bases.length === 0) return new Map();
  const asked = ["rev-list", "--no-walk", "--ignore-missing", "--missing=allow-any", "--stdin"];
  const present = (await git.offline(asked, `${bases.join("\n")}\n`)).output.toString().match(/^\w+$/gm) ?? [];
  const changed = new Map(present.map((base): [string, string[]] => [base, []]));
  if (present.length === 0) return changed;
  // Git heads each comparison with the first commit of its line, so the base goes first, and what is new reads as deleted.
  const flags = ["--stdin", "-r", "-z", "--raw", "--no-renames", "--diff-filter=DM"];
  const { output } = await git.offline(["diff-tree", ...flags], present.map((base) => `${base} ${tip}\n`).join(""));
  const words = splitAtNul(output.toString());
  for (let index = 0, paths: string[] | undefined; index < words.length; index++) {
    const word = words[index] ?? "";
    if (!word.startsWith(":")) paths = changed.get(word);
    else paths?.push(words[++index] ?? "");
  }
  return changed;
}
