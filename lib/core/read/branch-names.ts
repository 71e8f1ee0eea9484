// In the side layout a thread names its branch, so every clone has to call that branch the same.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { findDefaultBranch } from "../../git/base.ts";
import { type BranchRef, listBranchRefs, sharedName, shortRevision } from "../../git/branches.ts";
import { type Head, readHead } from "../../git/head.ts";
import { ifPresent, readTextIfPresent, statIfPresent } from "../../store/files.ts";
import { CACHES } from "../caches.ts";
import type { Workspace } from "../workspace.ts";

/** These name the branch where HEAD is detached. The user sets the first; GitHub Actions and GitLab CI set the others. */
const BRANCH_VARIABLES = [
  "MARGIN_BRANCH",
  "GITHUB_HEAD_REF",
  "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME",
  "CI_COMMIT_BRANCH",
];

export interface Branches {
  /** `shared` is the name that everyone knows it by. */
  refs: (BranchRef & { shared: string })[];
  defaultName: string | undefined;
}

/** Git updates a ref by renaming a file, which changes its folder. So the answer is cached until one of those changes. */
export function readBranches({ git, cache, commonDir }: Workspace): Promise<Branches> {
  return cache.through(CACHES.branches(), async (paths) => {
    const visit = (folder: string): void => {
      paths.push(folder);
      for (const entry of ifPresent(() => readdirSync(folder, { withFileTypes: true })) ?? [])
        if (entry.isDirectory()) visit(join(folder, entry.name));
    };
    for (const name of ["refs/heads", "refs/remotes", "reftable", "packed-refs", "config"])
      visit(join(commonDir, name));
    const [refs, main] = await Promise.all([listBranchRefs(git), findDefaultBranch(git)]);
    return {
      refs: refs.map((ref) => ({ ...ref, shared: sharedName(ref, refs, main?.name ?? "") })),
      defaultName: main?.name,
    };
  });
}

/** HEAD, with the name that others know its branch by. A detached one gets a name too, where there is one to give. */
export async function sharedHead(workspace: Workspace): Promise<Head> {
  const { commit, branch } = await readHead(workspace);
  const local = branch ?? rebasedBranch(workspace);
  const edited = branch !== undefined && commit !== undefined && (await editedBookmark(workspace, commit));
  if (edited) return edited;
  if (local !== undefined)
    return {
      commit,
      branch: ((await followsOtherName(workspace, local)) && (await nameOfRevision(workspace, local))) || local,
    };
  const given = BRANCH_VARIABLES.map((name) => workspace.env[name]).find(Boolean);
  if (given !== undefined || commit === undefined) return { commit, branch: given };
  const jj = await bookmarkAt(workspace, commit);
  return { commit: jj.commit, branch: jj.branch ?? (await nameOfRevision(workspace, commit, commit)) };
}

async function bookmarkAt(workspace: Workspace, head: string): Promise<Head> {
  const { findBookmarks } = await import("../../git/jj.ts");
  const { refs, defaultName } = await readBranches(workspace);
  const others = refs.filter(({ shared }) => shared !== defaultName);
  const { commit, found } = await findBookmarks(workspace, head, others, refs);
  return { commit, branch: soleName(found, defaultName) };
}

/** jj leaves HEAD on its branch until it first has to move it. After a `git switch`, what jj recorded is out of date. */
async function editedBookmark(workspace: Workspace, head: string): Promise<Head | undefined> {
  const recorded = statIfPresent(join(workspace.root, ".jj", "working_copy", "tree_state"))?.mtimeMs;
  if (recorded === undefined || recorded < (statIfPresent(join(workspace.gitDir, "HEAD"))?.mtimeMs ?? 0))
    return undefined;
  const found = await bookmarkAt(workspace, head);
  return found.commit !== head && found.branch !== undefined ? found : undefined;
}

/** Whether the branch's upstream has another name. Most do not, and then a write need not list the branches. */
async function followsOtherName({ git, cache, commonDir }: Workspace, branch: string): Promise<boolean> {
  const upstreams = await cache.through(CACHES.upstreams(), async (paths) => {
    paths.push(join(commonDir, "config"));
    return git
      .bytesNow(["config", "--get-regexp", "^branch\\..*\\.merge$"], { no: [1] })
      .toString()
      .split("\n");
  });
  const key = `branch.${branch}.merge `;
  return upstreams.some((line) => line.startsWith(key) && line !== `${key}refs/heads/${branch}`);
}

function rebasedBranch({ gitDir }: Workspace): string | undefined {
  const names = ["rebase-merge", "rebase-apply"].map((folder) => readTextIfPresent(join(gitDir, folder, "head-name")));
  return /^refs\/heads\/(.+)/.exec(names.find(Boolean) ?? "")?.[1];
}

/** The shared name of the branch that a revision names, or else of the one whose tip is `commit`. */
export async function nameOfRevision(
  workspace: Workspace,
  revision: string,
  commit?: string,
): Promise<string | undefined> {
  const { refs, defaultName } = await readBranches(workspace);
  const short = shortRevision(revision);
  const named = [revision, short].map((name) => refs.find((ref) => ref.revision === name)).find(Boolean);
  return soleName(named ? [named] : refs.filter(({ tip }) => tip === commit), defaultName);
}

/** Of several names the default branch's wins, since the others have no commit of their own yet. */
function soleName(refs: readonly { shared: string }[], defaultName: string | undefined): string | undefined {
  const names = [...new Set(refs.map(({ shared }) => shared))];
  return names.length === 1 ? names[0] : names.find((name) => name === defaultName);
}
