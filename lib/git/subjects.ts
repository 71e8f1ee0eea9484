import { asLines, type Git } from "./git.ts";

/** A commit as a list shows it. */
export interface CommitLine {
  id: string;
  subject: string;
  author: string;
  /** When it was committed. */
  at: string;
}

/** Newest first. `flags` are those of `git rev-list`, and may end in paths. */
export async function listSubjects(git: Git, revisions: readonly string[], flags: string[]): Promise<CommitLine[]> {
  if (revisions.length === 0) return [];
  const args = ["rev-list", "--no-commit-header", "--encoding=UTF-8", "--format=%H%x00%s%x00%an%x00%cI", "--stdin"];
  return (await git.lines([...args, ...flags], { input: asLines(revisions) })).map((line) => {
    const [id = "", subject = "", author = "", at = ""] = line.split("\0");
    return { id, subject, author, at };
  });
}
