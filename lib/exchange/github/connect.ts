import {
  chooseAddress,
  findToken,
  type HostedRepository,
  parseRemoteUrl,
  parseRepositoryName,
  type RepositoryName,
} from "../../core/github/address.ts";
import { createClient, GitHubError } from "../../core/github/transport.ts";
import { resolveBase } from "../../core/read/branch-diff.ts";
import type { Draft } from "../../core/write/draft.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { Api } from "./api.ts";
import { readBranch, readRemotes } from "./remotes.ts";
import type { PullRequest, PullRequestReply } from "./replies.ts";

export interface Connection {
  api: Api;
  pullRequest: PullRequest;
  /** The repository's page. */
  webUrl: string;
  /** Whether the checked-out branch led to this pull request. */
  isOfBranch: boolean;
}

export interface Wanted {
  pr?: string | number;
  repo?: string;
}

/** Finds the pull request. Only the user's arguments, variables and git settings decide where requests go. */
export async function connect(draft: Draft, wanted: Wanted, secondMs: number): Promise<Connection> {
  const { env, warn } = draft.workspace;
  const remotes = await readRemotes(draft);
  const { number, linked } = parsePullRequest(wanted.pr);
  const named = linked ?? (wanted.repo === undefined ? undefined : requireName(wanted.repo));
  const own = remotes.own ?? remotes.all[0];
  const candidates = named ? [named] : remotes.all.filter(({ host }) => host === own?.host);
  const [first] = candidates;
  if (!first) throw invalidInput("no remote names a GitHub repository", "Add one, or give --repo OWNER/NAME.");

  const address = chooseAddress(env, (linked ?? own)?.host);
  const client = await createClient({
    apiUrl: address.apiUrl,
    token: await findToken(env, address),
    env,
    secondMs,
    onWait: (seconds) => warn({ level: "hint", message: `GitHub's rate limit is reached; waiting ${seconds} s.` }),
  });
  const connection = async (api: Api, reply: PullRequestReply): Promise<Connection> => ({
    api,
    pullRequest: await completed(draft, reply),
    webUrl: reply.html_url?.replace(/\/pull\/\d+$/, "") ?? `https://${address.host}/${fullName(api.name)}`,
    isOfBranch: number === undefined,
  });

  const branch = await readBranch(draft);
  const known = number ?? branch.number;
  if (known !== undefined) {
    const api = new Api(client, first, secondMs);
    return connection(api, await api.pullRequest(known).catch(about(`pull request ${fullName(first)}#${known}`)));
  }
  if (branch.names.length === 0) throw invalidInput("no branch is checked out", "Give the pull request's number.");
  for (const candidate of candidates) {
    const api = new Api(client, candidate, secondMs);
    for (const { name, onlyAt } of branch.names) {
      const open = await api.openPullRequests((own ?? candidate).owner, name).catch(about(fullName(candidate)));
      const found = open.filter(({ head }) => onlyAt === undefined || head?.sha === onlyAt);
      const numbers = found.map((one) => one.number).join(", ");
      if (found.length > 1) throw invalidInput(`branch '${name}' has several pull requests`, `Give one of ${numbers}.`);
      if (found[0]) return connection(api, found[0]);
    }
  }
  throw invalidInput(
    `branch '${branch.names[0]?.name}' has no open pull request in ${candidates.map(fullName).join(" or ")}`,
    "Open one, or give its number.",
  );
}

/** Where the server does not name the head or the base, they are taken to be those of the checked-out branch. */
async function completed(draft: Draft, reply: PullRequestReply): Promise<PullRequest> {
  const { branch = "HEAD", commit } = await draft.head();
  const sha = reply.head?.sha ?? commit;
  if (!sha) throw invalidInput("this branch has no commits", "Check out the pull request's branch.");
  const head = { ref: reply.head?.ref ?? branch, sha };
  if (reply.base?.ref && reply.base.sha) return { ...reply, head, base: { ref: reply.base.ref, sha: reply.base.sha } };
  const base = await resolveBase(draft.workspace).catch((error) => {
    if (error instanceof MarginError && error.kind === "invalid-input") return { name: head.ref, commit: sha };
    throw error;
  });
  return { ...reply, head, base: { ref: reply.base?.ref ?? base.name, sha: reply.base?.sha ?? base.commit } };
}

function fullName({ owner, repo }: RepositoryName): string {
  return `${owner}/${repo}`;
}

function about(subject: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof GitHubError)) throw error;
    throw new GitHubError(error.trouble, `cannot read ${subject}: ${error.message}`, error.hint);
  };
}

function requireName(text: string): RepositoryName {
  const name = parseRepositoryName(text);
  if (name) return name;
  throw invalidInput(`invalid repository '${text}'`, "Write it as OWNER/NAME.");
}

function parsePullRequest(given: string | number | undefined): { number?: number; linked?: HostedRepository } {
  if (given === undefined) return {};
  const text = String(given);
  if (/^#?[1-9]\d{0,8}$/.test(text)) return { number: Number(text.replace("#", "")) };
  const [, page = "", number] = /^(https:\/\/.+?)\/pull\/([1-9]\d{0,8})(?:[/?#].*)?$/.exec(text) ?? [];
  const linked = parseRemoteUrl(page);
  if (linked) return { number: Number(number), linked };
  throw invalidInput(`invalid pull request '${text}'`, "Give its number or its address.");
}
