import { expect, test } from "vitest";
import { comment, id, toLog } from "../support/events.ts";
import { createRepo } from "../support/sandbox.ts";
import { connect } from "./mcp-client.ts";

test("the whole loop: a comment wakes the agent, which reads, replies and applies", async () => {
  const repo = createRepo({ "plan.md": "Ship on **Friday**.\n", ".comments/logs/plan.md.jsonl": "not an event\n" });
  const { call, attempt, strayOutput } = await connect(repo);
  const { cursor } = await call("wait", { timeout: 0 });
  const woken = call("wait", { after: cursor });
  expect((await call("list")).notices).toEqual([expect.stringContaining("skipped this line")]);
  const { id } = repo.json(["add", "plan.md", "--quote", "Friday", "--suggest", "Monday", "-m", "Safer."]);
  expect(await woken).toMatchObject({ timedOut: false, events: [{ id, comment: { body: "Safer." } }] });

  expect((await attempt("context")).content[0].text).toBe(repo.margin(["context"]).stdout);
  await call("reply", { id, body: "Moving it." });
  expect((await call("apply", { id: [id] })).patch).toContain("+Ship on **Monday**.");
  expect(repo.read("plan.md")).toBe("Ship on **Monday**.\n");
  const agent = { id: "agent:test-agent", name: "test-agent" };
  expect(repo.json(["show", id])).toMatchObject({
    comment: { status: "resolved", closedBy: agent },
    replies: [{ author: agent }],
  });
  expect(strayOutput).toEqual([]);
});

test("every tool gives what its schema says, and an error says what to try", async () => {
  const repo = createRepo({ "a.txt": "one one\ntwo\n" });
  const { tools, call, attempt } = await connect(repo, "--author-id", "bot", "--author-name", "Bot", "--run", "r1");
  expect(tools.map(({ name, annotations }) => name + (annotations.readOnlyHint ? "" : "!")).join(" ")).toBe(
    "context list show search add! reply! set_status! apply! link! unlink! memory_list memory_add! memory_remove! " +
      "inbox status diff request_review! approve! request_changes! wait",
  );
  const [{ comment: a }, { comment: b }] = await Promise.all([
    call("add", { document: "a.txt", line: 2, body: "A" }),
    call("add", { document: "a.txt", body: "B" }),
  ]);
  expect(a).toMatchObject({ author: { id: "bot" }, run: "r1" });
  await call("link", { id: a.id, target: b.id, type: "blocks" });
  expect((await call("show", { id: b.id })).blockers).toMatchObject([{ id: a.id }]);
  await call("unlink", { id: a.id, target: b.id });
  expect((await call("set_status", { id: [a.id], status: "dismissed", body: "No." })).comments).toMatchObject([
    { status: "dismissed" },
  ]);
  const { memory } = await call("memory_add", { summary: "two things" });
  expect((await call("search", { query: ["two"] })).hits.map((hit) => hit.id)).toEqual([memory.id, a.id]);
  expect((await call("memory_list")).memories).toEqual([memory]);
  await call("memory_remove", { id: memory.id });

  await expect(call("add", { document: "a.txt", body: " " })).rejects.toThrow(
    `the body is empty\nGive one with 'body' "TEXT".`,
  );
  await expect(call("reply", { id: a.id, body: "x", authorId: "ada", authorName: "Ada" })).rejects.toThrow(
    "unknown field 'authorId'",
  );
  await expect(call("set_status", { id: "zzzzzzzz", status: "open" })).rejects.toThrow("`margin list --status all`");
  await expect(attempt("wait", {}, { signal: AbortSignal.timeout(100) })).rejects.toThrow();
  expect((await call("wait", { timeout: 0.05 })).timedOut).toBe(true);
});

test("pages skip nothing while threads are resolved, and a branch switch needs no restart", async () => {
  const repo = createRepo({ "a.md": "a\n" });
  repo.git("checkout", "-qb", "review");
  repo.write(".comments/logs/a.md.jsonl", toLog([..."abcde"].map((name) => comment(name))));
  repo.commit();
  const { call } = await connect(repo);
  const given = [];
  for (let page = {}; given.length === 0 || page.nextCursor; ) {
    page = await call("list", { limit: 2, cursor: page.nextCursor });
    given.push(...page.comments.map((comment) => comment.id));
    await call("set_status", { id: given.at(-1), status: "resolved" });
  }
  expect(given).toEqual([..."abcde"].map(id));
  repo.commit();
  repo.git("checkout", "-q", "main");
  expect((await call("list", { status: "all" })).total).toBe(0);
});

test("answers what it was asked, with protocol alone, and exits when its input ends", async () => {
  const repo = createRepo({ "a.md": "a\n" });
  const start = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "", version: "1" } };
  const requests = [
    ["initialize", start],
    ["tools/call", { name: "wait", arguments: { timeout: 3600 } }],
    ["tools/call", { name: "add", arguments: { document: "a.md", body: "x" } }],
  ].map(([method, params], id) => ({ jsonrpc: "2.0", id, method, params }));
  const { stdout, code } = await repo.spawn(["mcp"], { input: `${toLog(requests)}not json\n` }).done;
  const answers = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([code, ...answers.map(({ id }) => id)]).toEqual([0, 0, 2]);
  expect(answers[1].result.structuredContent.comment.author.id).toBe("agent:unnamed");
});
