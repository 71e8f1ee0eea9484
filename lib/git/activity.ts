import { existsSync, readFileSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";

/** The files of a git directory that change with a commit, a switch of branch or staging, in either ref format. */
export const HEAD_AND_INDEX: readonly string[] = ["HEAD", "index", "logs/HEAD", "reftable/tables.list"];

/** A stamp that changes whenever HEAD or the index does. Git replaces these files, so each change has a new inode. */
export function stampOfGit({ gitDir }: Checkout): string {
  const stats = HEAD_AND_INDEX.map((name) => statSync(join(gitDir, name), { throwIfNoEntry: false }));
  return stats.map((one) => one && `${one.ino}:${one.size}:${one.mtimeMs}`).join();
}

/** A checkout or a pick that shows no progress for this long has probably crashed. */
const LONGEST_STEP_MS = 10_000;
/** A rebase that shows no progress for this long, and is not in a pick, is probably waiting for the user. */
const LONGEST_PAUSE_MS = 1000;

/** Whether git is rewriting the work tree right now, so that its files are a mix of two commits. */
export function isGitAtWork({ gitDir }: Checkout): boolean {
  const stat = (name: string): Stats | undefined => statSync(join(gitDir, name), { throwIfNoEntry: false });
  const isRecent = (name: string, ms: number): boolean => Math.abs(Date.now() - (stat(name)?.mtimeMs ?? 0)) < ms;
  // Git writes the lock's contents last. A lock with contents can stay for minutes, while `git commit -a` waits for its
  // message.
  if (stat("index.lock")?.size === 0 && isRecent("index.lock", LONGEST_STEP_MS)) return true;
  const rebase = ["rebase-merge", "rebase-apply"].find(stat);
  if (rebase === undefined) return false;
  const patience = rebase === "rebase-merge" && isPicking(join(gitDir, rebase)) ? LONGEST_STEP_MS : LONGEST_PAUSE_MS;
  return [rebase, "HEAD"].some((name) => isRecent(name, patience));
}

/** Whether a rebase is in a pick. A pick that stops for the user leaves `stopped-sha`; other steps leave no sign. */
function isPicking(stateFolder: string): boolean {
  if (existsSync(join(stateFolder, "stopped-sha"))) return false;
  try {
    return /(?:^|\n)p(?:ick)? [^\n]*\n?$/.test(readFileSync(join(stateFolder, "done"), "latin1"));
  } catch {
    // It has yet to take its first step, or has just finished.
    return true;
  }
}
