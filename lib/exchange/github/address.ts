import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { promisify } from "node:util";
import type { Environment } from "../../git/git.ts";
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
const TOKEN_VARIABLES = ["GITHUB_TOKEN", "GH_TOKEN"];
const GH_TOKEN_VARIABLES = [...TOKEN_VARIABLES, "GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];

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
  return { ...name, host: host.replace(/^(?:ssh|www)\.(?=github\.com$)/, "") };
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
  const isCloud = remoteHost === GITHUB || remoteHost.endsWith(".ghe.com");
  return {
    apiUrl: isCloud ? `https://api.${remoteHost}` : `https://${remoteHost}/api/v3`,
    host: remoteHost,
    takesVariables: remoteHost === GITHUB || remoteHost === env.GH_HOST?.toLowerCase(),
  };
}

export async function findToken(env: Environment, { host, apiUrl, takesVariables }: Address): Promise<string> {
  const inVariable = takesVariables ? TOKEN_VARIABLES.map((name) => env[name]?.trim()).find(Boolean) : undefined;
  const token = inVariable ?? (await askGh(env, host));
  if (!token) {
    const variables = takesVariables ? "GITHUB_TOKEN" : `both GITHUB_TOKEN and GITHUB_API_URL (such as ${apiUrl})`;
    throw invalidInput(`no token for ${host}`, `Set ${variables}, or run \`gh auth login --hostname ${host}\`.`);
  }
  // fetch would refuse it too, but would quote it in the message.
  if (/[^!-~]/.test(token)) throw invalidInput("the token holds a space or another odd character", "Copy it again.");
  return token;
}

async function askGh(env: Environment, host: string): Promise<string | undefined> {
  // With these set, gh answers for any host, not only for those that the user has logged in to.
  const withoutTokens = Object.entries(env).filter(([name]) => !GH_TOKEN_VARIABLES.includes(name));
  // Away from the clone, where Windows would look for the program first.
  const options = { env: Object.fromEntries(withoutTokens), cwd: homedir(), timeout: 30_000 };
  return promisify(execFile)("gh", ["auth", "token", "--hostname", host], options).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
}
