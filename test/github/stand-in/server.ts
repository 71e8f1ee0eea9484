import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { execute } from "./graphql.ts";
import type { PullRequestState } from "./pull-request.ts";
import { contentFile, invalid, issue, notFound, Refusal, user } from "./shapes.ts";

export interface Request {
  method: string;
  url: URL;
  body: string;
  isWrite: boolean;
  time: number;
}

interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** Decides a request's fate in place of the server. `handle` carries it out; `"drop"` cuts the connection. */
export type Interceptor = (request: Request, handle: () => Promise<Reply>) => Promise<Reply | "drop">;

/** GitHub's API for one pull request, on the loopback address. The token `token-of-NAME` belongs to NAME. */
export class StandIn {
  readonly requests: Request[] = [];
  readonly pull: PullRequestState;
  url = "";
  /** Smaller than GitHub's 100, so that a few comments need several pages. */
  maxPage = 3;
  /** The secondary limit: a write sooner than this after the last one is refused. */
  writeGapMs = 0;
  /** What is left of the hourly limit, and in how many seconds it is said to lift. */
  hourly = { remaining: 5000, resetIn: 3600 };
  intercept: Interceptor = (_request, handle) => handle();
  readonly #lastWrite = new Map<string, number>();
  readonly #server = createServer((incoming, outgoing) => void this.#serve(incoming, outgoing));

  constructor(pull: PullRequestState) {
    this.pull = pull;
  }

  async start(): Promise<this> {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    return this;
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const { method = "", url: path = "", headers } = incoming;
    const [url, body] = [new URL(path, this.url), await text(incoming)];
    const isWrite = url.pathname.endsWith("/graphql") ? body.includes("mutation") : method !== "GET";
    const request = { method, url, body, isWrite, time: performance.now() };
    this.requests.push(request);
    const reply = await this.intercept(request, () =>
      this.#handle(request, headers.authorization).catch((error) =>
        error instanceof Refusal ? error : { status: 500, body: { message: String(error) } },
      ),
    );
    if (reply === "drop") return void incoming.socket.destroy();
    outgoing.writeHead(reply.status, { "content-type": "application/json", ...reply.headers });
    outgoing.end(JSON.stringify(reply.body));
  }

  async #handle(request: Request, authorization = ""): Promise<Reply> {
    const login = /^bearer token-of-(\w+)$/i.exec(authorization)?.[1] ?? "";
    const isPublic = authorization === "" && /\/issues\/\d+$/.test(request.url.pathname);
    if (!login && !isPublic) throw new Refusal(401, { message: "Bad credentials" });
    this.#enforceLimits(request, login);
    const { pull } = this;
    const { method, url } = request;
    const input = JSON.parse(request.body || "{}");
    const path = url.pathname.replace(/^\/api\/v3(?!\/graphql)|^\/api(?=\/graphql)/, "");
    if (path === "/graphql") return { status: 200, body: await execute(pull, login, this.maxPage, input) };
    if (path === "/user" && login === "app")
      throw new Refusal(403, { message: "Resource not accessible by integration" });
    if (path === "/user") return { status: 200, body: user(login) };
    const within = /^\/repos\/acme\/site\/(.*)$/.exec(path)?.[1] ?? "";
    if (method === "GET" && within.startsWith("contents/")) return this.#contents(within, url);

    const id = Number(/\/(?:comments|reviews)\/(\d+)/.exec(within)?.[1]);
    const withId = (comment: { id: number }): boolean => comment.id === id;
    switch (`${method} ${within.replace(/\/(comments|reviews)\/\d+/, "/$1/ID")}`) {
      case "GET pulls":
        return this.#page(url, url.searchParams.get("head") === pull.label ? [pull.describe()] : []);
      case "GET pulls/7":
        return { status: 200, body: pull.describe() };
      case "GET issues/1":
      case "GET issues/2":
        return { status: 200, body: issue(Number(within.at(-1))) };
      case "GET pulls/7/files":
        return this.#page(url, pull.files());
      case "GET pulls/7/comments":
        return this.#page(url, pull.reviewComments);
      case "GET issues/7/comments":
        return this.#page(url, pull.issueComments);
      case "GET pulls/7/reviews":
        return this.#page(url, pull.reviews.seenBy(login));
      case "GET pulls/7/reviews/ID/comments":
        return this.#page(url, pull.reviews.commentsOf(id));
      case "POST pulls/7/reviews":
        return { status: 200, body: pull.reviews.create(login, input) };
      case "POST pulls/7/reviews/ID/events":
        return { status: 200, body: pull.reviews.submit(login, id, input) };
      case "PUT pulls/7/reviews/ID":
        return { status: 200, body: pull.reviews.edit(login, id, input) };
      case "PUT pulls/7/reviews/ID/dismissals":
        return { status: 200, body: pull.reviews.dismiss(id, input) };
      case "DELETE pulls/7/reviews/ID":
        return { status: 200, body: pull.reviews.discard(login, id) };
      case "POST pulls/7/comments":
        if (!input.commit_id) throw invalid("commit_id", "is missing");
        return { status: 201, body: pull.comment(login, input) };
      case "POST pulls/7/comments/ID/replies":
        return { status: 201, body: pull.reply(login, id, input) };
      case "POST issues/7/comments":
        return { status: 201, body: pull.general(login, input) };
      case "PATCH pulls/comments/ID":
        return { status: 200, body: pull.edit(pull.reviewComments.find(withId), input) };
      case "PATCH issues/comments/ID":
        return { status: 200, body: pull.edit(pull.issueComments.find(withId), input) };
      case "DELETE pulls/comments/ID":
      case "DELETE issues/comments/ID":
        pull.remove(id);
        return { status: 204 };
      default:
        throw notFound();
    }
  }

  #enforceLimits({ isWrite, time }: Request, login: string): void {
    if (this.hourly.remaining-- <= 0) {
      const reset = String(Math.floor(Date.now() / 1000) + this.hourly.resetIn);
      const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset };
      throw new Refusal(403, { message: "API rate limit exceeded" }, headers);
    }
    if (!isWrite) return;
    if (time - (this.#lastWrite.get(login) ?? Number.NEGATIVE_INFINITY) < this.writeGapMs)
      throw new Refusal(403, { message: "You have exceeded a secondary rate limit." }, { "retry-after": "30" });
    this.#lastWrite.set(login, time);
  }

  #page(url: URL, items: readonly unknown[]): Reply {
    const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), this.maxPage);
    const page = Number(url.searchParams.get("page") ?? 1);
    const next = new URL(url);
    next.searchParams.set("page", String(page + 1));
    const headers = page * size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
    return { status: 200, body: items.slice((page - 1) * size, page * size), headers };
  }

  #contents(within: string, url: URL): Reply {
    const path = decodeURIComponent(within.slice("contents/".length));
    try {
      return {
        status: 200,
        body: contentFile(path, `${this.pull.git("show", `${url.searchParams.get("ref")}:${path}`)}\n`),
      };
    } catch {
      throw notFound();
    }
  }
}
