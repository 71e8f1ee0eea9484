import { expect, test } from "vitest";
import { comment, followUp, id, minute, toLog } from "../support/events.ts";
import { BO, createRepo, type Repo, render, succeeded } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";

const LOG = ".comments/logs/a.md.jsonl";
const withLog = (events: unknown[]) => createRepo({ "a.md": "# A\n", [LOG]: toLog(events) });
const logOf = (repo: Repo, ...args: string[]) => json(repo, "log", ...args);
const namesOf = async (repo: Repo, ...args: string[]) =>
  (await logOf(repo, ...args)).map((entry) => entry.id[0]).join("");

test("tells a thread's story in full", async () => {
  const selectors = [{ type: "TextQuoteSelector", exact: "A", prefix: "", suffix: "" }];
  const repo = withLog([
    comment("t", { body: "First\nversion \u001b[2J", anchor: { selectors } }),
    comment("u"),
    followUp("reply", "r", ["t"], { by: BO, body: "A reply." }),
    followUp("edit", "e", ["r"], { body: "Second version", tag: ["spec"] }),
    followUp("link", "l", ["e"], { relation: "blocks", target: id("u") }),
    followUp("status", "s", ["l"], { status: "resolved" }),
    followUp("delete", "d", ["s"], { target: id("r") }),
  ]);
  expect(render(await cli(repo, ["log", "r000"]))).toMatchInlineSnapshot(`
    "<time>  t0000000  Ada commented  a.md
      │ A
      First
      version \\x1b[2J
    <time>  t0000000  Bo replied  a.md
      (deleted)
    <time>  t0000000  Ada edited the comment  a.md
      Second version
      +#spec
    <time>  t0000000  Ada linked: blocks u0000000  a.md
    <time>  t0000000  Ada resolved  a.md
    <time>  t0000000  Ada deleted reply r0000000  a.md
    "
  `);
});

test("orders by time, but never puts an answer before its question", async () => {
  const repo = withLog([
    comment("u", { at: minute(7) }),
    followUp("reply", "r", ["t"], { at: minute(1) }),
    comment("t", { at: minute(5) }),
    comment("t", { at: minute(5) }),
    followUp("reply", "s", ["r"], { at: minute(9) }),
    followUp("receipt", "x", ["s"], { origin: { system: "github", id: "1" } }),
  ]);
  repo.write(".comments/memories.jsonl", toLog([comment("m", { type: "memory", at: minute(6) })]));
  expect(await namesOf(repo)).toBe("trmus");
  expect(await namesOf(repo, "-n", "2")).toBe("us");
  expect(await namesOf(repo, "-n", "0")).toBe("");
});

test("--since is what a revision lacks, however old", async () => {
  const repo = withLog([comment("t", { at: minute(5) })]);
  repo.append(LOG, toLog([comment("u", { at: minute(0) })]));
  repo.commit();
  repo.append(LOG, toLog([followUp("reply", "r", ["t"])]));
  expect(await namesOf(repo, "--since", "HEAD~1")).toBe("ur");
  expect(await namesOf(repo, "t000", "--since", "HEAD~1")).toBe("r");
  expect(await namesOf(repo, "--since", "HEAD~1", "--ref", "HEAD")).toBe("u");
});

test("shows deleted text, in any version, only when asked", async () => {
  const repo = withLog([
    comment("t", { body: "secret one", suggestion: "secret two", tags: ["secret"] }),
    followUp("edit", "e", ["t"], { body: "secret three" }),
    followUp("delete", "d", ["e"]),
  ]);
  const memory = comment("m", { type: "memory", body: "secret four" });
  repo.write(".comments/memories.jsonl", toLog([memory, followUp("delete", "x", [], { thread: id("m") })]));
  for (const args of [[], ["--json"], ["t000"]])
    expect(succeeded(await cli(repo, ["log", ...args]))).toMatch(/^(?!.*secret).*deleted/s);
  expect((await logOf(repo, "t000", "--show-deleted")).map(({ body }) => body)).toEqual([
    "secret one",
    "secret three",
    undefined,
  ]);
  expect((await cli(repo, ["log", "zzzz"])).code).toBe(2);
});
