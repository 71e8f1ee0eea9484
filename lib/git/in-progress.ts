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

export function halfDoneGit({ gitDir }: Checkout): (typeof TRACES)[number][1] | undefined {
  return TRACES.find(([trace]) => existsSync(join(gitDir, trace)))?.[1];
}

export function refuseHalfDoneGit(checkout: Checkout): void {
  const command = halfDoneGit(checkout);
  if (command === undefined) return;
  throw invalidInput(
    `a git ${command} is in progress`,
    `Finish it with \`git ${command} --continue\`, or give it up with \`git ${command} --abort\`. Then try again.`,
  );
}
