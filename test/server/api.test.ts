import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { POST_ROUTES } from "../../lib/server/operations.ts";
import { startServer } from "../../lib/server/server.ts";
import { createRepo, PROJECT } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { serve } from "./support.ts";

const FILES = { "guide.md": "The **quick** brown fox.\n" };

test("operations answer with what the command line prints", async () => {
  const repo = createRepo(FILES);
  const { post } = await serve(repo);
  const { json: added } = await post("add", { document: "guide.md", quote: "quick brown", body: "Why?" });
  await post("reply", { id: added.id, body: "Because." });
  expect((await post("resolve", { id: added.id })).json.status).toBe("resolved");
  const printed = async (...args) => JSON.parse((await cli(repo, [...args, "--json"])).stdout);
  expect((await post("show", { id: added.id })).json).toEqual(await printed("show", added.id));
  expect((await post("list", { status: "all" })).json).toEqual(await printed("list", "--status", "all"));
  expect((await post("log", { id: added.id })).json).toEqual(await printed("log", added.id));
  const { json: review } = await post("review", { range: "main" });
  expect(review).toEqual(await printed("review", "main"));
  expect(review.opened).toHaveLength(1);
});

test.each([
  [400, "add", { document: "guide.md", quote: "slow", body: "x" }, ["guide.md", "--quote", "slow", "-m", "x"]],
  [404, "show", { id: "zzzz" }, ["zzzz"]],
])("a %i carries the command line's code, message and hint", async (status, name, input, args) => {
  const repo = createRepo(FILES);
  const answer = await (await serve(repo)).post(name, input);
  const { code, message, hint } = answer.json.error;
  expect(answer.status).toBe(status);
  expect(await cli(repo, [name, ...args])).toEqual({ code, stdout: "", stderr: `error: ${message}\nhint: ${hint}\n` });
});

test("a malformed or oversized request is refused, and the server carries on", async () => {
  const repo = createRepo(FILES);
  const { send, post } = await serve(repo);
  expect((await send("/api/add", { method: "POST", body: "{" })).status).toBe(400);
  expect((await post("add", [])).status).toBe(400);
  expect((await send("/api/add")).status).toBe(405);
  expect((await post("constructor", {})).status).toBe(404);
  expect((await send("//")).status).toBe(400);
  const huge = { document: "guide.md", body: "x".repeat(5_000_000) };
  expect((await post("add", huge, { headers: { connection: "keep-alive" } })).status).toBe(413);
  expect((await post("add", huge)).status).toBe(413);
  expect((await send("/api/list", { method: "POST" })).json).toEqual([]);
});

test("a batch is all or nothing, unless it is to keep going", async () => {
  const { post } = await serve(createRepo(FILES));
  const operations = [
    { op: "add", document: "guide.md", body: "Hello" },
    { op: "resolve", id: "zzzz" },
  ];
  expect((await post("batch", { operations })).status).toBe(404);
  expect((await post("batch", { operations, keepGoing: true })).json).toMatchObject([
    { body: "Hello" },
    { error: { code: 2 } },
  ]);
  expect((await post("list", {})).json).toHaveLength(1);
});

test("If-Match keeps a span off text that has changed", async () => {
  const repo = createRepo(FILES);
  const { post } = await serve(repo);
  const options = { headers: { "if-match": `"${repo.git("hash-object", "guide.md")}"` } };
  const input = { document: "guide.md", span: "1:7-1:12", body: "Why?" };
  expect((await post("add", input, options)).json.location.text).toBe("quick");
  repo.write("guide.md", "Quite another sentence.\n");
  expect((await post("add", input, options)).status).toBe(412);
  expect((await post("list", {})).json).toHaveLength(1);
});

test("/api/events reports what the command line writes, and no place in an ignored file", async () => {
  const repo = createRepo(FILES);
  const response = await (await serve(repo)).open("/api/events");
  const events = [];
  createInterface(response)
    .on("line", (line) => line && events.push(JSON.parse(line.replace("data: ", ""))))
    .on("error", () => {});
  await expect.poll(() => events, { timeout: 20_000 }).toEqual([{ type: "ready" }]);
  await cli(repo, ["add", "guide.md", "-m", "Hello"]);
  await expect.poll(() => events[1]?.comment.body, { timeout: 20_000 }).toBe("Hello");

  repo.write(".gitignore", "ignored.md\n");
  for (const name of ["ignored.md", "new.md"]) {
    repo.write(name, `Words of ${name}.\n`);
    await cli(repo, ["add", name, "--line", "1", "-m", name]);
  }
  const states = () => events.slice(2).map(({ comment }) => comment.location.state);
  await expect.poll(states, { timeout: 20_000 }).toEqual(["orphaned", "exact"]);
});

test("the docs name every operation", () => {
  const docs = readFileSync(join(PROJECT, "docs/reference/http-api.md"), "utf8");
  for (const path of POST_ROUTES.keys()) expect(docs).toContain(`\`${path.replace("/api/", "")}\``);
});

test("a port in use gets a clear message", async () => {
  const repo = createRepo(FILES);
  const { port } = await serve(repo);
  const run = await cli(repo, ["serve", "--no-open", "--port", String(port)]);
  expect(run).toMatchObject({ code: 1, stderr: expect.stringContaining(`error: port ${port} is in use\nhint:`) });
  expect((await cli(repo, ["serve", "--no-open", "--port", "70000"])).code).toBe(3);
});

test("a work tree gets the same port and a new token at each start", async () => {
  const workspace = await createRepo(FILES).workspace();
  const first = await startServer(workspace, {});
  const beside = await startServer(workspace, {});
  await Promise.all([first.close(), beside.close()]);
  const again = await startServer(workspace, {});
  await again.close();
  expect(beside.port).not.toBe(first.port);
  expect(again.port).toBe(first.port);
  expect(again.token).not.toBe(first.token);
});

test("`margin serve` prints the URL, hands it to the browser as one word, and stops cleanly", async () => {
  const name = "a $(b) & c.md";
  const repo = createRepo({ [name]: "Text.\n" });
  const tools = repo.sandbox.folder("tools", { browser: '#!/bin/sh\nprintf "%s\\n" "$@" > "$0.log"\n' });
  chmodSync(tools.path("browser"), 0o755);
  const { child, done } = repo.spawn(["serve", name, "--port", "0"], { env: { BROWSER: tools.path("browser") } });
  await expect.poll(() => tools.exists("browser.log") && tools.read("browser.log"), { timeout: 30_000 }).toMatch(/\n$/);
  const url = new URL(tools.read("browser.log"));
  expect(url.searchParams.get("doc")).toBe(name);
  expect((await fetch(url)).status).toBe(200);
  child.kill("SIGINT");
  expect(await done).toEqual({ code: 0, stdout: `${url}\n`, stderr: "" });
});

test("`margin serve --sync` shares what is written, and is refused outside the side layout", async () => {
  const repo = createRepo(FILES);
  const remote = repo.remote();
  const args = ["serve", "--sync", "--no-open", "--port", "0"];
  expect(await cli(repo, args)).toMatchObject({ code: 3, stdout: "", stderr: expect.stringContaining("side layout") });
  const library = await repo.open();
  await library.init({ layout: "side" });
  await library.add({ document: Object.keys(FILES)[0], body: "Shared" });
  const { child, done } = repo.spawn(args);
  await expect.poll(() => remote.git("branch", "--list", "margin-comments"), { timeout: 30_000 }).not.toBe("");
  child.kill("SIGINT");
  expect((await done).code).toBe(0);
});
