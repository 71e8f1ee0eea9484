import { invalidInput, MarginError } from "../model/errors.ts";
import { changesOutside, findMergeBase, readCommits } from "./commits.ts";
import type { Checkout } from "./discover.ts";
import { type Environment, type Git, refusal } from "./git.ts";
import { readHead } from "./head.ts";
import { commitAside, type ScratchOptions } from "./scratch-tree.ts";
import { isTrue } from "./settings.ts";

export interface Pull extends ScratchOptions {
  branch: string;
  /** The fetched commit, and what to call it. */
  commit: string;
  name: string;
  /** The user's own message. It goes above the usual message of a merge. */
  message: string | undefined;
  /** Added to `env` for the hooks that run in the user's work tree. */
  hookEnv: Environment;
}

/** Brings a fetched commit into the branch as the user's settings say. A failure leaves everything as it was. */
export async function pullCommit(checkout: Checkout, pull: Pull): Promise<void> {
  const { commit: head } = await readHead(checkout);
  const command = head && (await chooseCommand(checkout.git, head, pull));
  const result = head && command ? await join(checkout, head, command, pull) : pull.commit;
  await moveBranch(checkout, { from: head, to: result, isForward: command?.[0] !== "rebase" }, pull);
}

/** Moves the branch and the work tree to another commit. */
export async function moveBranch(
  checkout: Checkout,
  { from, to, isForward = false }: { from: string | undefined; to: string; isForward?: boolean },
  { branch, name, hookEnv }: Pick<Pull, "branch" | "name" | "hookEnv">,
): Promise<void> {
  const now = await readHead(checkout);
  if (now.commit !== from || now.branch !== branch) {
    throw new MarginError("failure", "HEAD moved during the sync", { hint: "Sync again." });
  }
  // Both keep staged and unstaged changes, and refuse before touching anything if a changed file is in the way.
  const move = isForward
    ? ["merge", "--quiet", "--ff-only", "--no-autostash", "--no-verify-signatures", to]
    : ["checkout", "--quiet", "--no-track", "-B", branch, to, "--"];
  const env = { ...hookEnv, GIT_REFLOG_ACTION: "margin sync" };
  const moved = await checkout.git.run(move, { env, mayLeaveDaemon: true });
  // A failing post-checkout hook sets the exit code, but undoes nothing.
  if (moved.exitCode === 0 || (await readHead(checkout)).commit === to) return;
  throw refusal(`could not pull ${name}`, moved, "Your comments and your work are as they were.");
}

/** The git command that joins the two histories. Undefined when the branch can simply move forward. */
async function chooseCommand(git: Git, head: string, pull: Pull): Promise<string[] | undefined> {
  const { settings, branch, commit, name, folder } = pull;
  const rebase = settings.get(`branch.${branch}.rebase`) ?? settings.get("pull.rebase");
  const fastForward = settings.get("pull.ff") ?? (isTrue(rebase) ? undefined : settings.get("merge.ff")) ?? "true";
  const message = [pull.message, `Merge ${name} into ${branch}`].filter(Boolean).join("\n\n");
  const merge = ["merge", "--quiet", "--no-edit", "--no-ff", "--message", message, commit];
  if ((await findMergeBase(git, head, commit)) === head) {
    const needsMerge = (!isTrue(fastForward) && !isTrue(rebase)) || isTrue(settings.get("merge.verifysignatures"));
    return needsMerge ? [...merge, isTrue(fastForward) || isTrue(rebase) ? "--ff" : "--no-ff"] : undefined;
  }
  if (fastForward !== "only" && !isTrue(rebase)) return merge;
  const own = await readCommits(git, [head, `^${commit}`]);
  // Commits of only comments may be rebased even so: the result is the same as pulling before committing them.
  if (fastForward === "only" && own.some((one) => changesOutside(folder, one))) {
    throw invalidInput(
      `${branch} and ${name} have diverged, and your settings allow only a fast-forward`,
      "Your comments are committed. Run `git pull --rebase` or `git pull --no-rebase --ff`, then sync again.",
    );
  }
  if (rebase === "merges" || rebase === "m") return ["rebase", "--quiet", "--rebase-merges", commit];
  // A rebase would flatten a merge, and push copies of the other branch's commits as the user's own.
  const hasMerge = fastForward !== "only" && own.some(({ parents }) => parents.length > 1);
  return hasMerge ? merge : ["rebase", "--quiet", commit];
}

function join(checkout: Checkout, head: string, command: string[], pull: Pull): Promise<string> {
  return commitAside(checkout, head, pull, async (aside) => {
    const result = await aside.run(command, { mayLeaveDaemon: true });
    if (result.exitCode === 0) return;
    const hint = "Your comments are committed, and nothing else has changed. Run `git pull`, then sync again.";
    const conflicts = await aside.conflicts();
    if (conflicts.length === 0) throw refusal(`could not pull ${pull.name}`, result, hint);
    throw new MarginError("failure", `${pull.name} conflicts with your commits in ${conflicts.join(", ")}`, { hint });
  });
}
