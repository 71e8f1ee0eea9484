import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { serve } from "./support.ts";

const COMMENT = { document: "guide.md", body: "Hello" };
const READS = ["events", "page/hints", "page/overview", "page/changes", "page/context", "page/document?path=guide.md"];

test("without the token, or from a foreign host or origin, nothing is read or written", async () => {
  const repo = createRepo({ "guide.md": "Text.\n", "a.svg": "<svg/>" });
  const { send, post, port } = await serve(repo);
  const refusals = [
    [401, { token: "" }],
    [401, { token: "0".repeat(48) }],
    [403, { headers: { host: `example.com:${port}` } }],
    [403, { headers: { host: `localhost.example.com:${port}` } }],
    [403, { headers: { origin: "https://example.com" } }],
    [403, { headers: { origin: `http://127.0.0.1:${port + 1}` } }],
    [403, { headers: { origin: "null" } }],
  ];
  for (const [status, options] of refusals) {
    expect((await post("add", COMMENT, options)).status).toBe(status);
    for (const path of [...READS, "page/image?path=a.svg"])
      expect((await send(`/api/${path}`, options)).status).toBe(status);
  }
  expect(repo.exists(".comments")).toBe(false);
  const own = { headers: { host: `localhost:${port}`, origin: `http://localhost:${port}` } };
  expect((await post("add", COMMENT, own)).status).toBe(200);
});

test("the page sets no cookie, sends no referrer and allows no inline script", async () => {
  const { send, token } = await serve(createRepo({ "a.svg": "<svg/>", "a.html": "<p>" }));
  const { headers, body } = await send(`/?token=${token}`);
  expect(body).not.toContain(token);
  expect(headers["set-cookie"]).toBeUndefined();
  expect(headers["referrer-policy"]).toBe("no-referrer");
  expect(headers["content-security-policy"]).toContain("default-src 'none'; script-src 'self';");
  expect((await send("/api/page/image?path=a.svg")).headers["content-security-policy"]).toMatch(/^sandbox;/);
  expect((await send("/api/page/image?path=a.html")).status).toBe(404);
});

test("no route shows an ignored file, .git or anything outside the work tree", async () => {
  const secret = "password is hunter2\n";
  const repo = createRepo({ ".gitignore": "secret*\n", "guide.md": "Text.\n", "secret-once.svg": secret });
  repo.git("add", "--force", "secret-once.svg");
  repo.commit();
  repo.git("switch", "--create", "topic");
  repo.git("rm", "--cached", "secret-once.svg");
  for (const path of ["secret.svg", "secret.md", "secrets/a.svg", ".git/a.svg", "../outside.svg"])
    repo.write(path, secret);
  const links = {
    "in.svg": "secret.svg",
    "git.svg": ".git/a.svg",
    "out.svg": "../outside.svg",
    up: "..",
    hidden: "secrets",
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, repo.path(path));
  const { send, post } = await serve(repo);
  const { id } = (await post("add", COMMENT)).json;

  const names = [
    "secret.svg",
    "secret",
    "secret-once.svg",
    "hidden/a.svg",
    "in.svg",
    "git.svg",
    "out.svg",
    "up/outside.svg",
    ".git/a.svg",
    "../outside.svg",
    repo.path("../outside.svg"),
  ];
  for (const document of names) {
    const refused = await Promise.all([
      send(`/api/page/image?path=${document}`),
      ...[
        {},
        { quote: "password is hunter3" },
        ...(document.includes("once") ? [{ oldLine: 1, force: true }] : []),
      ].map((selection) => post("add", { document, body: "x", ...selection })),
      post("reanchor", { id, document, line: 1 }),
    ]);
    expect(
      refused.filter(({ status }) => status === 200),
      document,
    ).toEqual([]);
    const others = await Promise.all([send(`/api/page/document?path=${document}`), send(`/assets/${document}`)]);
    expect([...refused, ...others].map(({ body }) => body).join(), document).not.toContain("hunter2");
  }
  expect((await send("/api/page/changes?path=secret-once.svg")).body).not.toContain("hunter2");
  expect((await send("/api/page/overview")).json.documents.filter((path) => path.startsWith("secret"))).toEqual([]);
});

test("a thread does not show what its file holds once git ignores that", async () => {
  const repo = createRepo({ "guide.md": "Text.\n" });
  const lines = (value) => `[database]\nhost = localhost\npassword of the database = ${value}\nport = 5432\n`;
  repo.write("local.ini", lines("example"));
  const { id } = JSON.parse((await cli(repo, ["add", "local.ini", "--line", "3", "--suggest", "x", "--json"])).stdout);
  repo.write(".gitignore", "local.ini\n");
  const { post } = await serve(repo);
  expect((await post("apply", { id, dryRun: true })).status).toBe(400);
  repo.write("local.ini", lines("hunter2"));
  await cli(repo, ["list"]);
  expect((await post("show", { id })).json.comment.location).toEqual({ state: "orphaned" });
  expect((await cli(repo, ["review", "main", "--json"])).stdout).not.toContain("hunter2");
  expect((await cli(repo, ["list", "local.ini", "--json"])).stdout).toContain("hunter2");
  const operations = [{ op: "reanchor", all: true }, { op: "clear", dryRun: true }, { op: "list" }];
  const reads = {
    review: { range: "main" },
    log: {},
    context: {},
    search: { query: "database" },
    batch: { operations },
  };
  for (const [name, input] of Object.entries(reads)) {
    const { body } = await post(name, input);
    expect(body, name).toContain(id);
    expect(body, name).not.toContain("hunter2");
  }
  expect((await cli(repo, ["serve", "local.ini", "--no-open"])).stderr).toContain("git ignores 'local.ini'");
});

test("prune keeps the threads of a file that is only ignored", async () => {
  const repo = createRepo({ ".gitignore": "notes.md\n" });
  repo.write("notes.md", "Mine.\n");
  const library = await repo.open();
  await library.add({ document: "notes.md", body: "Keep me" });
  const { post } = await serve(repo);
  expect((await post("prune", {})).json).toEqual([]);
  expect((await post("clear", { state: "orphaned" })).json).toEqual([]);
  expect(await library.list()).toHaveLength(1);
});
