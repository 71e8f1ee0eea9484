import { setTimeout as sleep } from "node:timers/promises";
import type { Octokit } from "@octokit/core";
import type { PaginateInterface } from "@octokit/plugin-paginate-rest";
import type { ThrottlingOptions } from "@octokit/plugin-throttling";
import type { Environment } from "../../git/git.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { isRecord, isString } from "../../model/shapes.ts";
import { packageVersion } from "../installation.ts";

export type Client = Octokit & { paginate: PaginateInterface };

type Fetch = (url: string | URL, init: RequestInit) => Promise<Response>;

interface TransportOptions {
  apiUrl: string;
  token: string | undefined;
  /** For the variables that name a proxy. */
  env: Environment;
  /** The length of a second, in which all waits are counted. Only tests change it. */
  secondMs?: number;
  onWait?(seconds: number): void;
  /** Ends every request. With one, nothing is tried again or waited out. */
  deadline?: AbortSignal;
}

/**
 * `unsure`: it may have been carried out. `misplaced`: a comment cannot go on that line or file. `absent`: 404.
 * `refused`: this request only. `pending`: all comments on the diff, until the account's pending review is submitted.
 * `blocked`: all requests.
 */
type Trouble = "unsure" | "misplaced" | "absent" | "refused" | "pending" | "blocked";

export class GitHubError extends MarginError {
  readonly trouble: Trouble;

  constructor(trouble: Trouble, message: string, hint?: string) {
    super("failure", message, { hint });
    this.trouble = trouble;
  }
}

const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 5;
const MAX_WAITS = 3;
/** The hourly limit can take an hour to lift, and nobody wants a command to hang that long. */
const MAX_WAIT_SECONDS = 300;

/** GitHub answers 422 for many reasons, and only the wording tells them apart. */
const TOO_QUICKLY = /submitted too quickly/i;
const PENDING_REVIEW = /one pending review/i;
const ABOUT_THE_PLACE = /(?<![a-z])(?:line|path|position|diff|subject_type)(?![a-z])/i;
/** GitHub names no time to wait after `TOO_QUICKLY`. */
const FIRST_PAUSE_SECONDS = "3";

/** Requests are sent one at a time anyway, and the plugin's own queues would put three seconds between comments. */
const NO_QUEUE = {
  key: () => ({
    schedule: async (_options: unknown, job: (...args: unknown[]) => unknown, ...args: unknown[]) => job(...args),
  }),
} as unknown as ThrottlingOptions["write"];

export async function createClient(options: TransportOptions): Promise<Client> {
  const { apiUrl, token, env, secondMs = 1000, onWait, deadline } = options;
  const [{ Octokit }, { paginateRest }, { retry }, { throttling }] = await Promise.all([
    import("@octokit/core"),
    import("@octokit/plugin-paginate-rest"),
    import("@octokit/plugin-retry"),
    import("@octokit/plugin-throttling"),
  ]);
  const waitOut = async (seconds: number, _request: unknown, _client: unknown, waits: number): Promise<boolean> => {
    const longer = seconds * 2 ** waits;
    if (deadline || waits >= MAX_WAITS || longer > MAX_WAIT_SECONDS) return false;
    onWait?.(longer);
    // The plugin then waits the rest.
    await sleep((longer - seconds) * secondMs);
    return true;
  };
  const client = new (Octokit.plugin(heedRetryAfter, throttling, retry, paginateRest))({
    baseUrl: apiUrl,
    userAgent: `git-margin/${packageVersion()}`,
    request: { fetch: fetchWithin(new URL(apiUrl).origin, await chooseFetch(env, apiUrl), deadline) },
    retry: {
      retryAfterBaseValue: secondMs,
      retries: deadline ? 0 : 2,
      doNotRetry: [400, 401, 403, 404, 410, 422, 429, 451],
    },
    throttle: {
      retryAfterBaseValue: secondMs,
      onRateLimit: waitOut,
      onSecondaryRateLimit: waitOut,
      global: NO_QUEUE,
      write: NO_QUEUE,
      notifications: NO_QUEUE,
    },
  });
  // Octokit's own `auth` would send the older scheme, `token`.
  client.hook.before("request", ({ headers }) => {
    if (token) headers.authorization = `Bearer ${token}`;
  });
  client.hook.error("request", (error) => {
    throw explain(error, apiUrl, (text) => (token ? text.replaceAll(token, "[token]") : text));
  });
  return client;
}

/** The throttling plugin knows a secondary limit only by its wording. */
function heedRetryAfter(client: Octokit): void {
  client.hook.error("request", (error) => {
    const { status, headers } = replyOf(error);
    const isTooQuick = status === 422 && TOO_QUICKLY.test(error.message);
    if (isTooQuick) {
      Object.assign(error, { status: 403 });
      headers["retry-after"] ??= FIRST_PAUSE_SECONDS;
    }
    const isSecondary = isTooQuick || (status === 403 && Boolean(headers["retry-after"]));
    if (isSecondary || (status === 429 && headers["x-ratelimit-remaining"] !== "0"))
      error.message += " (secondary rate limit)";
    throw error;
  });
}

/** Node's own `fetch` ignores the variables that send git and `gh` through a proxy. */
async function chooseFetch(env: Environment, apiUrl: string): Promise<Fetch> {
  const name = apiUrl.startsWith("https:") ? "HTTPS_PROXY" : "HTTP_PROXY";
  const given = env[name.toLowerCase()] || env[name];
  if (!given) return fetch;
  const proxy = given.includes("://") ? given : `http://${given}`;
  // The value stays out of the message: it can hold a password.
  if (!/^https?:$/.test(URL.parse(proxy)?.protocol ?? ""))
    throw invalidInput(`${name} is not an http or https address`, "Write it as http://HOST:PORT.");
  const undici = await import("undici");
  const noProxy = env.no_proxy || env.NO_PROXY || "";
  const dispatcher = new undici.EnvHttpProxyAgent({ httpProxy: proxy, httpsProxy: proxy, noProxy, proxyTunnel: false });
  // Node's types describe its built-in copy of undici.
  return (url, init) => undici.fetch(url, { ...(init as object), dispatcher }) as Promise<unknown> as Promise<Response>;
}

/** Every request carries the token, so neither a `Link` header nor a redirect may lead to another origin. */
function fetchWithin(origin: string, send: Fetch, deadline: AbortSignal | undefined): Fetch {
  return async (first, init) => {
    let url = new URL(first);
    for (let redirects = 0; url.origin === origin; redirects++) {
      const response = await send(url, {
        ...init,
        redirect: "manual",
        signal: deadline ?? AbortSignal.timeout(TIMEOUT_MS),
      });
      const location = [301, 302, 307, 308].includes(response.status) && response.headers.get("location");
      if (!location) return response;
      if (redirects === MAX_REDIRECTS) throw new Error("too many redirects");
      await response.body?.cancel();
      url = new URL(location, url);
    }
    throw new Error(`it pointed to ${url.origin}, where the token must not go`);
  };
}

function replyOf(error: Error): { status: number; headers: Record<string, unknown>; data: Record<string, unknown> } {
  const { status, headers, data } = "response" in error && isRecord(error.response) ? error.response : ({} as never);
  return { status: Number(status ?? 0), headers: isRecord(headers) ? headers : {}, data: isRecord(data) ? data : {} };
}

/** Octokit's error is not kept as the cause: it holds the request. */
function explain(error: Error, apiUrl: string, withoutToken: (text: string) => string): GitHubError {
  const { status, headers, data } = replyOf(error);
  const details = (Array.isArray(data.errors) ? data.errors : []).map((one) =>
    isRecord(one) ? [one.field, one.message ?? one.code].filter(isString).join(" ") : String(one),
  );
  const said = withoutToken([isString(data.message) ? data.message : error.message, ...details].join(": "));
  const message = `GitHub answered ${status}: ${said.slice(0, 300)}`;
  if (status === 0)
    return new GitHubError("unsure", `the request to ${apiUrl} failed: ${said}`, "Check the network, and try again.");
  if (TOO_QUICKLY.test(said)) return new GitHubError("blocked", message, "Try again in a few minutes.");
  if (/rate limit/i.test(error.message) || (status !== 422 && headers["x-ratelimit-remaining"] === "0")) {
    const reset = headers["x-ratelimit-remaining"] === "0" && new Date(Number(headers["x-ratelimit-reset"]) * 1000);
    const when = reset && reset.getTime() > 0 ? `after ${reset.toISOString().slice(11, 16)} UTC` : "in a few minutes";
    return new GitHubError("blocked", "GitHub's rate limit is reached", `Try again ${when}.`);
  }
  if (status >= 500) return new GitHubError("unsure", message, "Try again in a while.");
  if (status === 422 && PENDING_REVIEW.test(said))
    return new GitHubError("pending", message, "Submit or discard your pending review on GitHub, and push again.");
  if (status === 422 && ABOUT_THE_PLACE.test(said)) return new GitHubError("misplaced", message);
  return new GitHubError(status === 401 ? "blocked" : status === 404 ? "absent" : "refused", message, HINTS[status]);
}

/** Undefined if the request fails in one of these ways. */
export function unless<Value>(troubles: readonly Trouble[], request: Promise<Value>): Promise<Value | undefined> {
  return request.catch((error) => {
    if (error instanceof GitHubError && troubles.includes(error.trouble)) return undefined;
    throw error;
  });
}

const HINTS: Record<number, string> = {
  401: "The token is wrong or has expired. Set GITHUB_TOKEN to a new one, or run `gh auth login`.",
  403: "The token needs access to this repository's pull requests: read to pull, write to push.",
  404: "Check the repository and the number. GitHub also answers so when the token may not see a private repository.",
};
