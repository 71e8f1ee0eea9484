import { existsSync } from "node:fs";
import { join } from "node:path";
import { invalidInput } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";

/** What git leaves in its directory while a command waits for the user. The first that exists names the command. */
const TRACES = [
  ["rebase-merge", "rebase"],
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry-pick"],
  ["REVERT_HEAD", "revert"],
] as const;

export function refuseHalfDoneGit({ gitDir }: Checkout): void {
  const [, command] = TRACES.find(([trace]) => existsSync(join(gitDir, trace))) ?? [];
  if (command === undefined) return;
  throw invalidInput(
    `a git ${command} is in progress`,
    `Finish it with \`git ${command} --continue\`, or give it up with \`git ${command} --abort\`. Then try again.`,
  );
}
