import type { Author } from "../model/events.ts";
import { asLines, exceptFolder, type Git } from "./git.ts";

/** A commit that changes code, with the names that it records. No mailmap has been applied. */
export interface CodeCommit {
  id: string;
  /** The author, and then those of `Co-authored-by`. */
  authors: Author[];
  committer: Author;
}

const FORMAT = "--format=%x00%H%n%cn <%ce>%n%an <%ae>%n%(trailers:key=Co-authored-by,valueonly,unfold)%x00";

/** The parents of each commit that `revisions` select, as for `git rev-list`. */
export async function readGraph(git: Git, revisions: readonly string[]): Promise<Map<string, string[]>> {
  const lines = await git.lines(["rev-list", "--parents", "--stdin"], { input: asLines(revisions) });
  const rows = lines.map((line) => line.split(" "));
  return new Map(rows.map(([commit = "", ...parents]) => [commit, parents]));
}

/** The code commits after `base`, up to `head`. */
export async function listCodeCommits(git: Git, base: string, head: string, except: string): Promise<CodeCommit[]> {
  return codeCommitsIn(git, await readGraph(git, [head, `^${base}`]), except);
}

/**
 * The commits that change anything outside `except`, a top-level folder. A merge counts only if it has lines of its
 * own.
 */
export async function codeCommitsIn(
  git: Git,
  graph: ReadonlyMap<string, string[]>,
  except: string,
): Promise<CodeCommit[]> {
  const commits = Array.from(graph, (commit) => commit.flat().join(" "));
  const isMerge = (line: string): boolean => line.split(" ").length > 2;
  const describe = async (lines: string[], flags: string[], hasChange: RegExp): Promise<CodeCommit[]> => {
    if (lines.length === 0) return [];
    const args = ["diff-tree", "--stdin", "--root", "-r", "--ignore-submodules=none", FORMAT, ...flags];
    const output = await git.text([...args, "--", exceptFolder(except)], { input: asLines(lines) });
    return [...output.matchAll(/\0([0-9a-f]{40,64})\n([^\0]*)\0([^\0]*)/g)].flatMap(
      ([, id = "", names = "", diff = ""]) => {
        const [committer, ...authors] = names.split("\n").flatMap(parsePerson);
        return committer && hasChange.test(diff) ? [{ id, authors, committer }] : [];
      },
    );
  };
  const [plain, merges] = await Promise.all([
    describe(
      commits.filter((line) => !isMerge(line)),
      ["--raw"],
      /^:/m,
    ),
    describe(
      commits.filter(isMerge),
      ["--cc", "-U0", "--no-ext-diff", "--no-textconv"],
      /^(?:\+\+(?!\+ [b"/])|--(?!- [a"/])|Binary)/m,
    ),
  ]);
  return [...plain, ...merges];
}

/** Everyone who has written a commit on a local or fetched branch. */
export async function listCommitAuthors(git: Git): Promise<Author[]> {
  const args = ["rev-list", "--no-commit-header", "--format=%an <%ae>", "--branches", "--remotes", "--"];
  return [...new Set(await git.lines(args))].flatMap(parsePerson);
}

/** Reads `Name <address>`. */
export function parsePerson(text: string): Author[] {
  const [, name = "", id] = /^([^<]*)<([^<>]*)>\s*$/.exec(text) ?? [];
  return id === undefined ? [] : [{ id, name: name.trim() || id }];
}
