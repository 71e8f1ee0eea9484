import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { ListRootsRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, test } from "vitest";
import { comment, followUp, toLog } from "../support/events.ts";
import { createRepo } from "../support/sandbox.ts";
import { connect, connectClient } from "./mcp-client.ts";

const FILES = { "a.md": "one two\n\nthree\n", "b.md": "b\n" };

test("filler is absent, other types are understood, and a client's own key is no error", async () => {
  const repo = createRepo(FILES);
  const { call } = await connect(repo);
  const add = async (input) => (await call("add", { document: "a.md", body: "x", ...input })).comment;
  const filled = await add({ quote: "two", line: "", new_line: 0, tag: [], suggest: "", wait_for_previous: true });
  expect([filled.kind, filled.location.text]).toEqual(["comment", "two"]);
  const deletion = await add({ quote: "two", suggest: "", line: null });
  expect(deletion.suggestion).toBe("");
  expect(await add({ line: [1, 3], tag: '["a","b"]', body: 42 })).toMatchObject({ tags: ["a", "b"], body: "42" });
  expect(await call("list", { author: "", limit: "2", ready: "false", reason: "To see" })).toMatchObject({
    total: 3,
    comments: [{}, {}],
    notices: [expect.stringContaining("'reason'")],
  });
  const request = await add({ line: "L1-L3", kind: "Request", suggest: "" });
  expect([request.kind, request.suggestion, request.location.end.line]).toEqual(["request", undefined, 3]);
  await expect(add({ lines: "3" })).rejects.toThrow("unknown field 'lines'");
  await expect(call("apply", { id: deletion.id, preview: true })).rejects.toThrow("unknown field 'preview'");
  expect((await call("apply", { id: deletion.id, dry_run: "true", wait_for_previous: false })).dryRun).toBe(true);
  expect(repo.read("a.md")).toBe(FILES["a.md"]);
});

test("null for params or arguments gets an answer", async () => {
  const requests = [
    ["tools/list", null],
    ["tools/call", { name: "list", arguments: null, _meta: null }],
    ["tools/call", { name: "add", arguments: '{"document":"a.md","body":"a\u2028b"}' }],
  ].map(([method, params], id) => ({ jsonrpc: "2.0", id, method, params }));
  const input = requests.map((request) => `${JSON.stringify(request)}\n`).join("");
  const { stdout } = await createRepo(FILES).spawn(["mcp"], { input }).done;
  const results = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line).result);
  expect(results).toMatchObject([
    { tools: expect.any(Array) },
    { structuredContent: { total: 0 } },
    { structuredContent: { comment: { body: "a\u2028b" } } },
  ]);
});

test("every result fits, a long thread hides no other, and all of it can still be read", async () => {
  const repo = createRepo(FILES);
  const long = `${"字".repeat(50_000)}end`;
  const replies = Array.from({ length: 60 }, (_, n) => followUp("reply", `r${n}x`, ["t"], { body: "y".repeat(2000) }));
  repo.write(".comments/logs/a.md.jsonl", toLog([comment("t", { body: long }), ...replies]));
  repo.write(".comments/logs/b.md.jsonl", toLog([comment("u", { document: "b.md", body: "urgent" })]));
  const { call: unchecked } = await connect(repo);
  const call = async (name, input = {}) => {
    const result = await unchecked(name, input);
    expect(Buffer.byteLength(JSON.stringify(result))).toBeLessThan(30_000);
    return result;
  };
  expect((await call("context")).markdown).toMatch(/Shortened, with 3 of 60 replies.*urgent/s);
  const { comments, nextCursor } = await call("list");
  expect((await call("list", { cursor: nextCursor })).comments).toMatchObject([{ body: "urgent" }]);
  const { id } = comments[0];
  expect((await call("show", { id, offset: 49_999 })).comment.body).toBe("字end");
  const seen = [];
  for (let page = {}; seen.length === 0 || page.nextCursor; seen.push(...page.replies))
    page = await call("show", { id, cursor: page.nextCursor });
  expect(seen).toHaveLength(60);
  expect((await call("show", { id: seen[0].id.toUpperCase(), offset: 1998 })).comment.body).toBe("yy");
  expect((await call("wait", { after: "0".repeat(16), limit: 500 })).more).toBe(true);
});

test("Claude Code gets the context as text alone", async () => {
  const { attempt } = await connectClient(new Client({ name: "claude-code", version: "2" }), createRepo(FILES));
  expect(await attempt("context")).toEqual({ content: [{ type: "text", text: "No threads.\n" }] });
});

test("outside a repository the server starts, explains, and takes a folder or the client's root", async () => {
  const repo = createRepo(FILES);
  const outside = repo.sandbox.folder("outside");
  const { call } = await connect(outside);
  await expect(call("list")).rejects.toThrow(
    /not in a git repository\nGive the repository's absolute path as 'folder'/,
  );
  await call("add", { document: repo.path("a.md"), body: "x" });
  expect((await call("list", { folder: repo.dir })).total).toBe(1);
  const client = new Client({ name: "editor", version: "1" }, { capabilities: { roots: {} } });
  client.setRequestHandler(ListRootsRequestSchema, () => ({ roots: [{ uri: pathToFileURL(repo.dir).href }] }));
  expect((await (await connectClient(client, outside)).call("list")).total).toBe(1);
});

test("a file of a nested worktree is commented on there, and another repository is out of reach", async () => {
  const repo = createRepo({ ...FILES, ".gitignore": ".worktrees/\n" });
  repo.git("worktree", "add", "--quiet", ".worktrees/z", "-b", "z");
  const { call } = await connect(repo);
  const { comment } = await call("add", { document: repo.path(".worktrees/z/a.md"), quote: "two", body: "x" });
  expect(comment).toMatchObject({ documentId: "a.md", branch: "z" });
  const relative = await call("add", { document: ".worktrees/z/a.md", quote: "two", body: "x" });
  expect(relative.comment).toMatchObject({ documentId: "a.md", branch: "z" });
  await expect(call("reply", { id: comment.id, body: "y" })).rejects.toThrow("as 'folder'");
  await call("reply", { id: comment.id, body: "y", folder: ".worktrees/z" });
  expect(repo.git("status", "--short")).toBe("");
  await expect(call("list", { folder: repo.sandbox.repo(FILES, "other").dir })).rejects.toThrow("another repository");
});
