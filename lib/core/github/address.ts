import { execFile } from "node:child_process";
import { isIP } from "node:net";
import { homedir } from "node:os";
import { promisify } from "node:util";
import type { Environment } from "../../git/git.ts";
import { findProgram } from "../../git/programs.ts";
import { invalidInput } from "../../model/errors.ts";

export interface RepositoryName {
  owner: string;
  repo: string;
}

export interface HostedRepository extends RepositoryName {
  host: string;
}

/** Where requests go. */
interface Address {
  apiUrl: string;
  /** The site's name, as `gh` knows it. */
  host: string;
  /**
   * Whether a token in a variable is meant for this host. A remote alone cannot vouch for that: it may be any server,
   * and a submodule's comes from a committed file.
   */
  takesVariables: boolean;
}

const GITHUB = "github.com";
/** Each in the order in which `gh` reads them. */
const CLOUD_TOKENS = ["GH_TOKEN", "GITHUB_TOKEN"];
const SERVER_TOKENS = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];
const PROGRAM_TIMEOUT_MS = 30_000;

/** Reads `OWNER/NAME`. */
export function parseRepositoryName(text: string): RepositoryName | undefined {
  const [, owner, repo] = /^(\w[\w.-]*)\/(?!\.\.?(?:\.git)?$)([\w.-]+?)(?:\.git)?$/.exec(text) ?? [];
  return owner && repo ? { owner, repo } : undefined;
}

/** Reads a remote's URL in any form that git takes for a server. */
export function parseRemoteUrl(text: string): HostedRepository | undefined {
  const url = URL.parse(text.includes("://") ? text : text.replace(/^([^/:]{2,}):\/?/, "ssh://$1/"));
  const name = url && parseRepositoryName(url.pathname.replace(/^\/|\/$/g, ""));
  if (!url?.hostname || !name) return undefined;
  const host = (url.protocol === "https:" ? url.host : url.hostname).toLowerCase();
  return { ...name, host: siteOf(host) };
}

function siteOf(host: string): string {
  return host.replace(/^(?:ssh|www)\.(?=github\.com$)/, "");
}

/** The host of an SSH remote can be an alias in the user's SSH settings, such as `github.com-work`. */
export async function resolveSshAlias(env: Environment, alias: string): Promise<string> {
  if (alias === GITHUB || alias === env.GH_HOST?.toLowerCase() || alias.startsWith("-")) return alias;
  const real = /^hostname (\S+)/m.exec((await ask(env, "ssh", ["-G", alias])) ?? "")?.[1]?.toLowerCase();
  // A number or a tunnel's end says how to reach the server with SSH, and not what its site is called.
  if (real && real !== alias && real !== "localhost" && !isIP(real)) return siteOf(real);
  // No such domain can exist, so it is an alias in settings that `ssh` was not shown.
  return /^github\.com[-_][^.]*$/.test(alias) ? GITHUB : alias;
}

function isCloud(host: string): boolean {
  return host === GITHUB || host.endsWith(".ghe.com");
}

export function chooseAddress(env: Environment, remoteHost: string = GITHUB): Address {
  if (env.GITHUB_API_URL) {
    const url = URL.parse(env.GITHUB_API_URL);
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw invalidInput("GITHUB_API_URL is not a plain http or https address", "Write it as https://HOST/api/v3.");
    }
    const apiUrl = `${url.origin}${url.pathname}`.replace(/\/+$/, "");
    return { apiUrl, host: url.host.replace(/^api\.(?=github\.com$|.+\.ghe\.com$)/, ""), takesVariables: true };
  }
  return {
    apiUrl: isCloud(remoteHost) ? `https://api.${remoteHost}` : `https://${remoteHost}/api/v3`,
    host: remoteHost,
    takesVariables: remoteHost === GITHUB || remoteHost === env.GH_HOST?.toLowerCase(),
  };
}

/** Whether requests may go to a host that something committed names. */
export function isNamedByUser(env: Environment, host: string): boolean {
  const named = [env.GH_HOST?.toLowerCase(), URL.parse(env.GITHUB_SERVER_URL ?? "")?.host, chooseAddress(env).host];
  return host === GITHUB || named.includes(host);
}

export async function findToken(env: Environment, address: Address): Promise<string> {
  const token = await lookForToken(env, address);
  if (token) return token;
  const { host, apiUrl, takesVariables } = address;
  const variables = takesVariables ? "GITHUB_TOKEN" : `both GITHUB_TOKEN and GITHUB_API_URL (such as ${apiUrl})`;
  throw invalidInput(`no token for ${host}`, `Set ${variables}, or run \`gh auth login --hostname ${host}\`.`);
}

export async function lookForToken(
  env: Environment,
  { host, takesVariables }: Address,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const inVariable = (names: readonly string[]): string | undefined =>
    takesVariables ? names.map((name) => env[name]?.trim()).find(Boolean) : undefined;
  // Beside GH_HOST, GITHUB_TOKEN is most often for github.com, so it comes last. A server's workflows have no other.
  const isForThisHost = isCloud(host) || Boolean(env.GITHUB_API_URL);
  const token =
    inVariable([...(isCloud(host) ? [] : SERVER_TOKENS), ...(isForThisHost ? CLOUD_TOKENS : [])]) ||
    (await askGh(env, host, signal)) ||
    inVariable(CLOUD_TOKENS);
  // fetch would refuse it too, but would quote it in the message.
  if (token && /[^!-~]/.test(token))
    throw invalidInput("the token holds a space or another odd character", "Copy it again.");
  return token;
}

function askGh(env: Environment, host: string, signal?: AbortSignal): Promise<string | undefined> {
  // With these set, gh answers for any host, not only for those that the user has logged in to.
  const withoutTokens = Object.entries(env).filter(([name]) => ![...CLOUD_TOKENS, ...SERVER_TOKENS].includes(name));
  return ask(Object.fromEntries(withoutTokens), "gh", ["auth", "token", "--hostname", host], signal);
}

/** What a program prints. Undefined if it is not installed, or fails. */
async function ask(
  env: Environment,
  name: string,
  args: readonly string[],
  signal?: AbortSignal,
): Promise<string | undefined> {
  const program = findProgram(name, env);
  if (!program) return undefined;
  return promisify(execFile)(program, args, { env, cwd: homedir(), timeout: PROGRAM_TIMEOUT_MS, signal }).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
}
