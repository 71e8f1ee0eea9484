import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Checkout } from "./discover.ts";

export interface Head {
  /** Missing before the first commit. */
  commit: string | undefined;
  /** Missing when HEAD is detached. */
  branch: string | undefined;
}

const BRANCHES = "refs/heads/";
const OBJECT_ID = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;

export async function readHead(checkout: Checkout): Promise<Head> {
  return readPlainHead(checkout) ?? askGit(checkout);
}

/** Nearly every command needs HEAD, and reading two files is far quicker than starting git. Undefined when unsure. */
function readPlainHead({ gitDir, commonDir }: Checkout): Head | undefined {
  const head = readIfPossible(join(gitDir, "HEAD"));
  if (head && OBJECT_ID.test(head)) return { commit: head, branch: undefined };
  if (!head?.startsWith(`ref: ${BRANCHES}`)) return undefined;
  const ref = head.slice("ref: ".length);
  const commit = readIfPossible(join(commonDir, ref)) ?? findPacked(commonDir, ref);
  return commit && OBJECT_ID.test(commit) ? { commit, branch: ref.slice(BRANCHES.length) } : undefined;
}

function findPacked(commonDir: string, ref: string): string | undefined {
  const packed = `\n${readIfPossible(join(commonDir, "packed-refs"))}\n`;
  const end = packed.indexOf(` ${ref}\n`);
  return end < 0 ? undefined : packed.slice(packed.lastIndexOf("\n", end) + 1, end);
}

function readIfPossible(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8").trimEnd();
  } catch {
    return undefined;
  }
}

async function askGit({ git }: Checkout): Promise<Head> {
  const answer = await git.text(["rev-parse", "--revs-only", "HEAD", "--symbolic-full-name", "HEAD"]);
  const [commit, ref] = answer ? answer.split("\n") : [undefined, await git.ask(["symbolic-ref", "--quiet", "HEAD"])];
  return { commit, branch: ref?.startsWith(BRANCHES) ? ref.slice(BRANCHES.length) : undefined };
}
