import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { type Exchange, Refusal } from "./http.ts";

/** On every response. If the page lets something from a repository through, it still cannot run or fetch anything. */
export const SAFETY_HEADERS = new Map([
  [
    "Content-Security-Policy",
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  ],
  ["Referrer-Policy", "no-referrer"],
  ["X-Content-Type-Options", "nosniff"],
  ["Cross-Origin-Resource-Policy", "same-origin"],
  ["Cross-Origin-Opener-Policy", "same-origin"],
  ["Cache-Control", "no-store"],
]);

/** A web site can point a name of its own at 127.0.0.1, or send a request from its own origin. */
export function requireOwnOrigin({ headers: { host = "", origin }, socket }: IncomingMessage): void {
  const [, port = "80"] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host) ?? [undefined, ""];
  if (port !== String(socket.localPort))
    throw new Refusal(403, "the Host header names another server", "Use the address that `margin serve` printed.");
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, "requests from another origin are refused");
}

/** Never a cookie: a browser would send that to every other port of this machine. */
export function requireToken({ request, response, url }: Exchange, token: string): void {
  const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? "")?.[1];
  const [given, wanted] = [Buffer.from(bearer ?? url.searchParams.get("token") ?? ""), Buffer.from(token)];
  if (given.length === wanted.length && timingSafeEqual(given, wanted)) return;
  response.setHeader("WWW-Authenticate", "Bearer");
  throw new Refusal(401, "the token is missing or out of date", "Use the one in the URL that `margin serve` printed.");
}
