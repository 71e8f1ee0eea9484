import { type Git, literalPath } from "./git.ts";

/** The first commit on the way from `commit` to HEAD that changes a file. */
export async function nextChange(git: Git, commit: string, path: string): Promise<string | undefined> {
  const range = ["--reverse", "--ancestry-path", `${commit}..HEAD`];
  return (await git.text(["rev-list", ...range, "--", literalPath(path)])).split("\n")[0] || undefined;
}

/** The newest commit of HEAD's history that changed a file before a time. */
export async function changeBefore(git: Git, time: string, path: string): Promise<string | undefined> {
  return (await git.text(["rev-list", "-1", `--before=${time}`, "HEAD", "--", literalPath(path)])) || undefined;
}
