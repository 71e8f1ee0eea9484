import { type HostedRepository, parseRemoteUrl, resolveSshAlias } from "../../core/github/address.ts";
import type { Draft } from "../../core/write/draft.ts";
import { findCommit } from "../../git/objects.ts";
import { expandedUrl } from "../../git/remote.ts";
import type { Settings } from "../../git/settings.ts";

/** What the branch may be called on GitHub. */
interface HeadName {
  name: string;
  /** Only if the pull request's head is this commit. */
  onlyAt?: string;
}

/** `all` is in the order in which to look: a fork's pull requests are in `upstream`. `own` is where the branch goes. */
export async function readRemotes(
  draft: Draft,
): Promise<{ all: HostedRepository[]; own: HostedRepository | undefined }> {
  const { git, env } = draft.workspace;
  const [settings, { branch }] = await Promise.all([draft.settings(), draft.head()]);
  const pushedTo = pushRemoteOf(settings, branch) ?? "origin";
  const configured = [...settings.keys()].flatMap((key) => /^remote\.(.+)\.url$/s.exec(key)?.[1] ?? []);
  const remotes = new Map<string, HostedRepository>();
  // `gh pr checkout` names a fork by its URL, in the place of a remote. The pull request is not in that fork.
  const names = ["upstream", pushedTo, "origin", ...configured].filter((name) => configured.includes(name));
  for (const name of new Set([...names, pushedTo])) {
    const url = settings.get(`remote.${name}.url`);
    // `insteadOf` can expand a shorthand to the real host, or replace the real host by a local mirror.
    const urls = url === undefined ? [name] : [(await expandedUrl(git, name)) ?? url, url];
    const usable = urls.find(parseRemoteUrl) ?? "";
    const repository = parseRemoteUrl(usable);
    if (!repository) continue;
    const isSsh = !usable.includes("://") || /^[^:]*ssh[^:]*:/.test(usable);
    remotes.set(name, isSsh ? { ...repository, host: await resolveSshAlias(env, repository.host) } : repository);
  }
  return { all: [...remotes.values()], own: remotes.get(pushedTo) ?? remotes.get("origin") };
}

/** The names to look for, best first. `gh pr checkout` and Actions can leave the number itself. */
export async function readBranch(draft: Draft): Promise<{ names: HeadName[]; number: number | undefined }> {
  const [settings, { branch, commit }] = await Promise.all([draft.settings(), draft.head()]);
  const upstream = (branch ? settings.get(`branch.${branch}.merge`) : draft.workspace.env.GITHUB_REF) ?? "";
  const number = Number(/^refs\/pull\/(\d+)\//.exec(upstream)?.[1]) || undefined;
  if (!branch) return { names: [], number };

  const own = { name: branch };
  const name = /^refs\/heads\/(.+)$/.exec(upstream)?.[1] ?? branch;
  const remote = settings.get(`branch.${branch}.remote`) ?? ".";
  if (name === branch || remote === "." || remote !== pushRemoteOf(settings, branch)) return { names: [own], number };
  // Git makes any branch that starts from a remote one track it, so tracking alone does not make that its head.
  // It never does so with a URL.
  const isUrl = !settings.has(`remote.${remote}.url`) && parseRemoteUrl(remote) !== undefined;
  if (isUrl || /^(?:upstream|tracking)$/.test(settings.get("push.default") ?? ""))
    return { names: [{ name }, own], number };
  if (!commit || name === "main" || name === "master") return { names: [own], number };
  const isAtItsTip = (await findCommit(draft.workspace.git, `refs/remotes/${remote}/${name}`)) === commit;
  return { names: [own, { name, onlyAt: isAtItsTip ? undefined : commit }], number };
}

function pushRemoteOf(settings: Settings, branch: string | undefined): string | undefined {
  const keys = [`branch.${branch}.pushremote`, "remote.pushdefault", `branch.${branch}.remote`];
  return keys.map((key) => settings.get(key)).find(Boolean);
}
