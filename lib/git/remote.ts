import { invalidInput, type MarginError } from "../model/errors.ts";
import { type Environment, type Git, type GitResult, refusal } from "./git.ts";
import { isTrue, type Settings } from "./settings.ts";

export interface RemoteBranch {
  remote: string;
  /** As the remote names it: `refs/heads/main`. */
  ref: string;
}

/** Where a branch pulls from and pushes to. */
export interface Route {
  pull: RemoteBranch;
  push: RemoteBranch;
  /** Whether the user has allowed a push to create the remote's branch. */
  mayCreate: boolean;
  /** Whether `pull` is still to be recorded as the branch's upstream. */
  isNew: boolean;
}

/** Private to this work tree. FETCH_HEAD would not do: an editor's background fetch overwrites it. */
const FETCHED = "refs/worktree/margin/fetched";

export function nameOf({ remote, ref }: RemoteBranch): string {
  return `${remote}/${ref.replace(/^refs\/heads\//, "")}`;
}

/** Follows the settings that `git pull` and `git push` follow. `publish` asks for a remote branch of the same name. */
export function findRoute(settings: Settings, branch: string, publish: boolean): Route {
  const own = (name: string): string | undefined => settings.get(`branch.${branch}.${name}`);
  const upstream = upstreamOf(settings, branch);
  const pushRemote =
    own("pushremote") ?? settings.get("remote.pushdefault") ?? upstream?.remote ?? onlyRemote(settings);
  const namesake = { remote: pushRemote, ref: `refs/heads/${branch}` };
  const mode = settings.get("push.default");
  const mayCreate = publish || mode === "current" || isTrue(settings.get("push.autosetupremote"));
  const hint = `Run \`margin sync --set-upstream\` to publish it as ${nameOf(namesake)}.`;
  if (publish || (!upstream && mayCreate)) return { pull: namesake, push: namesake, mayCreate, isNew: true };
  if (!upstream) throw invalidInput(`branch '${branch}' has no upstream`, hint);

  const route = { pull: upstream, mayCreate, isNew: false };
  if (pushRemote !== upstream.remote || mode === "current") return { ...route, push: namesake };
  if (upstream.ref === namesake.ref || mode === "upstream" || mode === "tracking") return { ...route, push: upstream };
  throw invalidInput(`branch '${branch}' follows ${nameOf(upstream)}, which has another name`, hint);
}

export function listRemotes(settings: Settings): string[] {
  return [...settings.keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
}

export function onlyRemote(settings: Settings): string {
  const remotes = listRemotes(settings);
  const [first, second] = remotes;
  if (first === undefined) {
    throw invalidInput("this repository has no remote", "Add one with `git remote add origin URL`.");
  }
  if (second === undefined || remotes.includes("origin")) return second === undefined ? first : "origin";
  throw invalidInput(
    `there are several remotes: ${remotes.join(", ")}`,
    "Choose one with `git config remote.pushDefault NAME`.",
  );
}

/** Fetches a branch and gives its commit; undefined when the remote has no such branch. */
export async function fetchBranch(git: Git, branch: RemoteBranch): Promise<string | undefined> {
  const args = ["fetch", "--quiet", "--no-prune", "--", branch.remote, `+${branch.ref}:${FETCHED}`];
  // Only the message tells a missing branch from any other failure, so it must not be translated.
  const result = await git.run(args, { mayLeaveDaemon: true, env: { LANGUAGE: "en" } });
  if (result.stderr.includes("couldn't find remote ref")) return undefined;
  if (result.exitCode !== 0) throw fetchFailure(nameOf(branch), result);
  const commit = await git.text(["rev-parse", "--verify", FETCHED]);
  await git.text(["update-ref", "-d", FETCHED]);
  return commit;
}

export function fetchFailure(name: string, result: GitResult): MarginError {
  return refusal(`could not fetch ${name}`, result, "Your comments are safe here. Sync again when `git fetch` works.");
}

/** What servers say when a branch is protected, or the user may only read. */
const DENIED =
  /\[remote (?:rejected|failure)\]|permission.* denied|access denied|not (?:allowed|authori[sz]ed)|read.only|error: 403/i;
/** What servers say when two pushes collide. That is also a rejection, but worth another try. */
const BUSY = /cannot lock|failed to (?:lock|update ref)|incorrect old value|reference already exists/i;

export interface PushFailure {
  error: MarginError;
  /** The remote refused, so trying again will not help. */
  isDenied: boolean;
}

/** Pushes one commit and no tags. With `replacing` it forces, but only if the remote is still at that commit. */
export async function pushCommit(
  git: Git,
  commit: string,
  branch: RemoteBranch,
  replacing?: string,
  env?: Environment,
): Promise<PushFailure | undefined> {
  const lease = replacing === undefined ? [] : [`--force-with-lease=${branch.ref}:${replacing}`];
  const args = ["push", "--quiet", "--no-follow-tags", ...lease, "--", branch.remote, `${commit}:${branch.ref}`];
  const result = await git.run(args, { mayLeaveDaemon: true, env: { ...env, LANGUAGE: "en" } });
  if (result.exitCode === 0) return undefined;
  const hint = "Your comments are committed. Sync again when that is fixed.";
  return {
    error: refusal(`could not push to ${nameOf(branch)}`, result, hint),
    isDenied: DENIED.test(result.stderr) && !BUSY.test(result.stderr),
  };
}

/** The branch that a local one follows, if that is on a remote. */
export function upstreamOf(settings: Settings, branch: string): RemoteBranch | undefined {
  const [remote, ref] = [settings.get(`branch.${branch}.remote`), settings.get(`branch.${branch}.merge`)];
  return remote && remote !== "." && ref ? { remote, ref } : undefined;
}

export async function recordUpstream(git: Git, branch: string, { remote, ref }: RemoteBranch): Promise<void> {
  await git.text(["config", "--local", `branch.${branch}.remote`, remote]);
  await git.text(["config", "--local", `branch.${branch}.merge`, ref]);
}

/** Whether this clone knows of any branch on a remote. */
export async function hasBranches(git: Git, remote: string): Promise<boolean> {
  return (await git.text(["for-each-ref", "--count=1", `refs/remotes/${remote}`])) !== "";
}

/** A remote's URL with `insteadOf` applied. Undefined for one that only the user's own settings name. */
export function expandedUrl(git: Git, remote: string): Promise<string | undefined> {
  return git.ask(["remote", "get-url", "--", remote], { no: [2] });
}
