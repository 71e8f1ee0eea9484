import { existsSync, readFileSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";

/** The files of a git directory that change with a commit, a switch of branch or staging, in either ref format. */
export const HEAD_AND_INDEX: readonly string[] = ["HEAD", "index", "logs/HEAD", "reftable/tables.list"];

/** Text that changes with HEAD and the index. Git replaces them whole, so even a quick change gets a new inode. */
export function stampOfGit({ gitDir }: Checkout): string {
  const stats = HEAD_AND_INDEX.map((name) => statSync(join(gitDir, name), { throwIfNoEntry: false }));
  return stats.map((one) => one && `${one.ino}:${one.size}:${one.mtimeMs}`).join();
}

/** A checkout or a pick that has been still for longer has probably crashed. */
const LONGEST_STEP_MS = 10_000;
/** A rebase that may be waiting for the user is taken to be, once it has been still for this long. */
const LONGEST_PAUSE_MS = 1000;

/** Whether git is in the middle of rewriting the work tree, which is then part one commit and part another. */
export function isGitAtWork({ gitDir }: Checkout): boolean {
  const stat = (name: string): Stats | undefined => statSync(join(gitDir, name), { throwIfNoEntry: false });
  const isRecent = (name: string, ms: number): boolean => Math.abs(Date.now() - (stat(name)?.mtimeMs ?? 0)) < ms;
  // The lock is filled last. A full one can stay for minutes, while `git commit -a` waits for its message.
  if (stat("index.lock")?.size === 0 && isRecent("index.lock", LONGEST_STEP_MS)) return true;
  const rebase = ["rebase-merge", "rebase-apply"].find(stat);
  if (rebase === undefined) return false;
  const patience = rebase === "rebase-merge" && isPicking(join(gitDir, rebase)) ? LONGEST_STEP_MS : LONGEST_PAUSE_MS;
  return [rebase, "HEAD"].some((name) => isRecent(name, patience));
}

/** A pick that stops leaves a mark, so one without it is only slow. Other steps, such as `exec`, stop without a trace. */
function isPicking(stateFolder: string): boolean {
  if (existsSync(join(stateFolder, "stopped-sha"))) return false;
  try {
    return /(?:^|\n)p(?:ick)? [^\n]*\n?$/.test(readFileSync(join(stateFolder, "done"), "latin1"));
  } catch {
    // It has yet to take its first step, or has just finished.
    return true;
  }
}
