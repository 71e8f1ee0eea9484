import { invalidInput } from "../model/errors.ts";
import { listRefs } from "./branches.ts";
import type { Checkout } from "./discover.ts";
import type { Git } from "./git.ts";
import { graphiteParent } from "./graphite.ts";
import { findCommit, resolveCommit } from "./objects.ts";

/** What a branch is compared with. */
export interface Base {
  /** The revision as it was given, or the branch that was chosen. */
  name: string;
  /** The merge base: where the branch left it. */
  commit: string;
}

interface Target {
  name: string;
  /** Commits or full ref names. */
  tips: string[];
}

const REMOTES = ["upstream", "origin"];
const USUAL_NAMES = ["main", "master", "trunk", "develop"];

/**
 * The merge base of `head` (by default the work tree) with `revision`; without one, with the Graphite parent if there
 * is one, else with the default branch.
 */
export async function resolveBase(checkout: Checkout, revision?: string, head?: string): Promise<Base> {
  const { git } = checkout;
  const [tip, merging] = await Promise.all([
    head === undefined ? findCommit(git, "HEAD") : resolveCommit(git, head),
    head === undefined ? findCommit(git, "MERGE_HEAD") : undefined,
  ]);
  if (!tip) throw invalidInput("this branch has no commits, so there is nothing to compare", "Commit first.");
  const { name, tips } =
    revision === undefined
      ? await findTarget(checkout, head ?? "HEAD")
      : { name: revision, tips: [await resolveCommit(git, revision)] };
  const [ours, theirs] = await Promise.all(
    [tip, merging].map((side) => side && git.ask(["merge-base", side, ...tips])),
  );
  // In the middle of a merge, the work tree already has the other side.
  const isCaughtUp = ours && theirs && (await git.ask(["merge-base", ours, theirs])) === ours;
  const commit = isCaughtUp ? theirs : ours;
  if (commit) return { name, commit };
  const isShallow = (await git.text(["rev-parse", "--is-shallow-repository"])) === "true";
  throw invalidInput(
    `'${name}' and ${head === undefined ? "HEAD" : `'${head}'`} have no commit in common`,
    isShallow ? "This clone is shallow. Run `git fetch --unshallow`." : "Name the branch that this one started from.",
  );
}

async function findTarget(checkout: Checkout, head: string): Promise<Target> {
  const { git } = checkout;
  const asked = git.ask(["rev-parse", "--verify", "--quiet", "--symbolic-full-name", head]);
  const parent = asked.then((own = "") =>
    graphiteParent(checkout, own.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, "")),
  );
  const [own, target] = await Promise.all([asked, findDefaultBranch(git, parent)]);
  if (!target) {
    throw invalidInput(
      "cannot tell which branch to compare with",
      "Name it, as in `margin review origin/main` or `--base origin/main`. It may need a `git fetch` first.",
    );
  }
  // On the default branch itself, the changes are those that are not pushed.
  const others = target.tips.filter((ref) => ref !== own);
  return others.length > 0 ? { ...target, tips: others } : target;
}

/** The branch that others are merged into, with its local and fetched copies. `preferred` is tried first. */
export async function findDefaultBranch(
  git: Git,
  preferred?: Promise<string | undefined>,
): Promise<Target | undefined> {
  const [listed, configured, first] = await Promise.all([
    listRefs(git),
    git.ask(["config", "init.defaultBranch"]),
    preferred,
  ]);
  const refs = new Map(listed.map(({ ref, target }) => [ref, target]));
  const remotes = [...new Set([...REMOTES, ...[...refs.keys()].flatMap((ref) => remoteOfHead(ref) ?? [])])];
  const names = [
    first,
    ...remotes.map((remote) => refs.get(`refs/remotes/${remote}/HEAD`)?.slice(`refs/remotes/${remote}/`.length)),
    configured,
    ...USUAL_NAMES,
  ];
  for (const name of names) {
    if (!name) continue;
    // Any copy of the branch may be behind. Given all of them, `git merge-base` finds the newest point.
    const copies = [...remotes.map((remote) => `refs/remotes/${remote}/${name}`), `refs/heads/${name}`];
    const tips = copies.filter((ref) => refs.has(ref));
    if (tips.length > 0) return { name, tips };
  }
  return undefined;
}

function remoteOfHead(ref: string): string | undefined {
  return /^refs\/remotes\/(.+)\/HEAD$/.exec(ref)?.[1];
}
