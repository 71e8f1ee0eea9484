import { existsSync } from "node:fs";
import { join } from "node:path";
import { invalidInput } from "../model/errors.ts";
import { listRefs, type Ref } from "./branches.ts";
import type { Checkout } from "./discover.ts";
import type { Git } from "./git.ts";
import { GRAPHITE_REFS, graphiteParent } from "./graphite.ts";
import { readHead } from "./head.ts";
import { findCommit, resolveCommit } from "./objects.ts";
import { isShallow } from "./partial-clone.ts";
import { hintAtNarrowClone } from "./refspecs.ts";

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

/** The refs that a base is chosen from. */
export function listBaseRefs(git: Git): Promise<Ref[]> {
  return listRefs(git, [GRAPHITE_REFS]);
}

/**
 * The merge base of `head` (by default the work tree) with `revision`; without one, with the Graphite parent if there
 * is one, else with the default branch. A caller that has `listBaseRefs` at hand passes it.
 */
export async function resolveBase(checkout: Checkout, revision?: string, head?: string, refs?: Ref[]): Promise<Base> {
  const { git, gitDir } = checkout;
  const [tip, merging] = await Promise.all([
    head === undefined ? (await readHead(checkout)).commit : resolveCommit(git, head),
    head === undefined && existsSync(join(gitDir, "MERGE_HEAD")) ? findCommit(git, "MERGE_HEAD") : undefined,
  ]);
  if (!tip) throw invalidInput("this branch has no commits, so there is nothing to compare", "Commit first.");
  const { name, tips } =
    revision === undefined
      ? await findTarget(checkout, head, refs ?? (await listBaseRefs(git)))
      : { name: revision, tips: [await resolveCommit(git, revision)] };
  const [ours, theirs] = await Promise.all(
    [tip, merging].map((side) => side && git.ask(["merge-base", side, ...tips])),
  );
  // In the middle of a merge, the work tree already has the other side.
  const isCaughtUp = ours && theirs && (await git.ask(["merge-base", ours, theirs])) === ours;
  const commit = isCaughtUp ? theirs : ours;
  if (commit) return { name, commit };
  throw invalidInput(
    `'${name}' and ${head === undefined ? "HEAD" : `'${head}'`} have no commit in common`,
    isShallow(checkout)
      ? "This clone is shallow. Run `git fetch --unshallow`."
      : "Name the branch that this one started from.",
  );
}

async function findTarget(checkout: Checkout, head: string | undefined, refs: readonly Ref[]): Promise<Target> {
  const own = await fullNameOf(checkout, head);
  const parent = await graphiteParent(checkout, own.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, ""), refs);
  const target = await chooseTarget(checkout.git, refs, parent);
  if (!target) {
    const fetch = (await hintAtNarrowClone(checkout.git)) ?? "It may need a `git fetch` first.";
    throw invalidInput(
      "cannot tell which branch to compare with",
      `Name it, as in \`margin review origin/main\` or \`--base origin/main\`. ${fetch}`,
    );
  }
  // On the default branch itself, the changes are those that are not pushed.
  const others = target.tips.filter((ref) => ref !== own);
  return others.length > 0 ? { ...target, tips: others } : target;
}

/** Empty for a revision that is no ref. */
async function fullNameOf(checkout: Checkout, revision: string | undefined): Promise<string> {
  if (revision !== undefined)
    return (await checkout.git.ask(["rev-parse", "--verify", "--quiet", "--symbolic-full-name", revision])) ?? "";
  const { branch } = await readHead(checkout);
  return branch === undefined ? "" : `refs/heads/${branch}`;
}

/** The branch that others are merged into, with its local and fetched copies. */
export async function findDefaultBranch(git: Git): Promise<Target | undefined> {
  return chooseTarget(git, await listRefs(git));
}

async function chooseTarget(git: Git, listed: readonly Ref[], preferred?: string): Promise<Target | undefined> {
  const refs = new Map(listed.map(({ ref, target }) => [ref, target]));
  const remotes = [...new Set([...REMOTES, ...[...refs.keys()].flatMap((ref) => remoteOfHead(ref) ?? [])])];
  const firstOf = (names: readonly (string | undefined)[]): Target | undefined => {
    for (const name of names) {
      if (!name) continue;
      // Any copy of the branch may be behind. Given all of them, `git merge-base` finds the newest point.
      const copies = [...remotes.map((remote) => `refs/remotes/${remote}/${name}`), `refs/heads/${name}`];
      const tips = copies.filter((ref) => refs.has(ref));
      if (tips.length > 0) return { name, tips };
    }
    return undefined;
  };
  const ofRemotes = remotes.map((remote) =>
    refs.get(`refs/remotes/${remote}/HEAD`)?.slice(`refs/remotes/${remote}/`.length),
  );
  return (
    firstOf([preferred, ...ofRemotes]) ?? firstOf([await git.ask(["config", "init.defaultBranch"]), ...USUAL_NAMES])
  );
}

function remoteOfHead(ref: string): string | undefined {
  return /^refs\/remotes\/(.+)\/HEAD$/.exec(ref)?.[1];
}
