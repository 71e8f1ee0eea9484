import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { wait } from "../../lib/core/live/wait.ts";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { BO, createRepo, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const LOG = ".comments/logs/a.md.jsonl";

/** Bo waits, and Ada writes. */
async function waiting() {
  const repo = createRepo({ "a.md": "a\n", "b.md": "b\n", [LOG]: toLog([comment("t"), comment("u")]) });
  const warnings = [];
  const workspace = await repo.workspace({ author: BO, onWarning: ({ message }) => warnings.push(message) });
  let { cursor } = await wait(workspace, { timeout: 0 });
  const next = async (input = {}) => {
    const result = await wait(workspace, { after: cursor, timeout: 0, ...input });
    cursor = result.cursor;
    return result.events.map((event) => event.comment?.body ?? event.memory.summary);
  };
  return { repo, workspace, warnings, next };
}

test("wakes for someone else, and not for the caller", async () => {
  const { repo, next } = await waiting();
  const woken = next({ timeout: 20 });
  await (await repo.open({ author: BO })).reply({ id: id("t"), body: "mine" });
  await (await repo.open()).reply({ id: id("t"), body: "theirs" });
  expect(await woken).toEqual(["theirs"]);
  expect(await next({ timeout: 0.1 })).toEqual([]);
});

test("a timeout says so when only the caller wrote", async () => {
  const { repo, workspace, warnings } = await waiting();
  // The wait has marked its start by the time that it asks who is waiting.
  const asBo = {
    ...workspace,
    get author() {
      repo.write(LOG, toLog([comment("t"), comment("u"), comment("v", { by: BO })]));
      return BO;
    },
  };
  expect((await wait(asBo, { timeout: 0.01 })).timedOut).toBe(true);
  expect(warnings).toEqual([expect.stringContaining("What bo@example.com wrote meanwhile counts as your own")]);
});

test("a cursor misses no old event, and repeats none when lines move or go and come back", async () => {
  const { repo, next } = await waiting();
  const all = [followUp("reply", "old", ["t"], { at: "2001-01-01T00:00:00Z" }), comment("u"), comment("t")];
  repo.write(LOG, toLog(all));
  expect(await next()).toEqual(["old"]);
  rmSync(repo.path(LOG));
  expect(await next()).toEqual([]);
  repo.write(".comments/logs/a.md.abcd1234.part.jsonl", toLog([...all, ...all].reverse()));
  expect(await next()).toEqual([]);
});

test("what a filter or the limit holds back comes later", async () => {
  const { repo, next } = await waiting();
  const margin = await repo.open();
  await margin.batch([
    { op: "reply", id: id("t"), body: "1" },
    { op: "reply", id: id("t"), body: "2" },
    { op: "reply", id: id("u"), body: "on u" },
    { op: "add", document: "b.md", body: "on b" },
    { op: "memory add", summary: "note" },
  ]);
  expect(await next({ thread: id("u") })).toEqual(["on u"]);
  expect(await next({ document: "b.md" })).toEqual(["on b"]);
  expect(await next({ limit: 1 })).toEqual(["1"]);
  expect(await next()).toEqual(["2", "note"]);
});

test("a lost cursor reports everything, except deleted words", async () => {
  const { repo, next, warnings } = await waiting();
  repo.append(
    LOG,
    toLog([followUp("reply", "secret", ["t"]), followUp("delete", "d", ["secret"], { target: id("secret") })]),
  );
  rmSync(repo.path(".git/margin"), { recursive: true });
  expect((await next()).sort()).toEqual(["t", "t", "u"]);
  expect(warnings).toEqual([expect.stringContaining("every event counts as new")]);
  expect(await next()).toEqual([]);
});

test("can be cancelled", async () => {
  const { workspace } = await waiting();
  await expect(wait(workspace, {}, AbortSignal.timeout(150))).rejects.toMatchObject({ name: "TimeoutError" });
});

test("margin wait prints what is new, and a cursor even at a timeout", async () => {
  const { repo } = await waiting();
  const quiet = await cli(repo, ["wait", "--timeout", "0"]);
  const [, cursor] = /^Nothing new\.\n\ncursor: (\w{16})\n$/.exec(quiet.stdout);
  expect(quiet.code).toBe(0);
  const [{ result }] = await (await repo.open({ author: BO })).batch([
    { op: "reply", id: id("t"), body: "Done." },
    { op: "resolve", id: id("t") },
  ]);
  const run = await cli(repo, ["wait", "--after", cursor]);
  expect(render(run, [id("t"), result.id]).replace(/\w{16}\n$/, "…")).toMatchInlineSnapshot(`
    "Bo replied in <id1>
    a.md  <id2>  resolved

      Bo  bo@example.com · <time> · <id2>
        Done.

    Bo changed the status
    a.md  <id1>  resolved by Bo

    cursor: …"
  `);
  expect((await cli(repo, ["wait", "--after", "../../HEAD"])).code).toBe(3);
});
