import { request } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { startServer } from "../../lib/server/server.ts";

/** A server in this process, stopped when the test ends. */
export async function serve(repo, options = {}) {
  const server = await startServer(await repo.workspace(), { port: 0, ...options });
  onTestFinished(server.close);

  /** Unlike `fetch`, sends the path and the Host header just as they are given. */
  const open = (path, { method = "GET", headers = {}, body = undefined, token = server.token } = {}) =>
    new Promise((resolve, reject) => {
      const all = { ...(token && { authorization: `Bearer ${token}` }), ...headers };
      request({ host: "127.0.0.1", port: server.port, path, method, headers: all, agent: false }, resolve)
        .on("error", reject)
        .end(body);
    });
  const send = async (path, options = {}) => {
    const response = await open(path, options);
    const body = await text(response);
    const json = response.headers["content-type"].includes("json") ? JSON.parse(body) : undefined;
    return { status: response.statusCode, headers: response.headers, body, json };
  };
  const post = (name, input, options = {}) =>
    send(`/api/${name}`, { method: "POST", body: JSON.stringify(input), ...options });
  return { ...server, open, send, post };
}
