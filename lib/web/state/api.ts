import type { ErrorReport } from "../../model/errors.ts";
import { asSentence } from "../../model/phrases.ts";
import { type Query, queryString, routeOf } from "./route.ts";
import { recall, remember } from "./storage.ts";

export const TOKEN_KEY = "margin:token";

/** The token in this tab's URL, until the server has accepted it and it is stored for every tab. */
let ownToken = new URLSearchParams(location.search).get("token") ?? undefined;

function token(): string {
  return ownToken ?? recall(TOKEN_KEY) ?? "";
}

export class RequestError extends Error {
  /** 0 when there was no answer. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** For images and event streams, which cannot send an Authorization header. */
export function urlWithToken(path: string, query: Query): string {
  return `${path}?${queryString({ ...query, token: token() })}`;
}

/** By default, from the branch that is being read. `version` makes the browser fetch it again. */
export function imageUrl(path: string, ref = routeOf(location).ref, version?: string): string {
  return urlWithToken("/api/page/image", { path, ref, version });
}

export function read<Result>(name: string, query: Query = {}): Promise<Result> {
  return request(`/api/page/${name}?${queryString({ ref: routeOf(location).ref, ...query })}`, {});
}

/** These are about the clone or its work tree, whichever branch is being read. */
const WITHOUT_REF = ["sync", "batch", "page/apply", "page/undo-apply"];

/** Performs an operation on the branch that is being read. With `blob`, only if the document is still that version. */
export function call<Result>(
  operation: string,
  input: object,
  { blob, keepalive }: { blob?: string; keepalive?: boolean } = {},
): Promise<Result> {
  const headers = { "Content-Type": "application/json", ...(blob && { "If-Match": `"${blob}"` }) };
  const ref = WITHOUT_REF.includes(operation) ? undefined : routeOf(location).ref;
  return request(`/api/${operation}`, { method: "POST", body: JSON.stringify({ ref, ...input }), headers, keepalive });
}

/** Performs several operations, all or none. */
export function callAll<Results extends unknown[]>(operations: [name: string, input: object][]): Promise<Results> {
  return call("batch", { operations: operations.map(([op, input]) => ({ op, ref: routeOf(location).ref, ...input })) });
}

async function request<Result>(url: string, options: RequestInit): Promise<Result> {
  const used = token();
  const response = await fetch(url, {
    ...options,
    headers: { ...options.headers, Authorization: `Bearer ${used}` },
  }).catch(() => Promise.reject(new RequestError(0, "The server does not answer.")));
  if (response.status === 401) {
    if (used === ownToken) ownToken = undefined;
    if (token() !== "" && token() !== used) return request(url, options);
    throw new RequestError(401, "The server has restarted. Open the link that it printed.");
  }
  if (used === ownToken && remember(TOKEN_KEY, used)) ownToken = undefined;
  if (response.ok) return response.json();
  const { error }: { error: ErrorReport } = await response.json();
  throw new RequestError(response.status, inSentences(error));
}

/** An error for the page. A hint that names a flag is left out, unless the flag is part of a command to run. */
export function inSentences({ message, hint = "" }: Pick<ErrorReport, "message" | "hint">): string {
  const sentence = asSentence(message);
  return hint.replace(/`[^`]*`/g, "").includes("--") ? sentence : `${sentence} ${hint}`.trim();
}
