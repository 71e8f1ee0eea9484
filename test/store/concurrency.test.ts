import { once } from "node:events";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { createRepo, succeeded } from "../support/sandbox.ts";

const LOG = ".comments/logs/guide.md.jsonl";
const LOCK = ".git/margin/write.lock";
const WRITERS = 16;

/** Starts all writers at once, and checks that each succeeded and that the log holds their lines whole. */
async function expectAllWritten(repo) {
  const before = repo.exists(LOG) ? repo.read(LOG) : "";
  // Far larger than a page or a pipe buffer, so that a write made in pieces would show.
  const bodies = Array.from({ length: WRITERS }, (_, writer) => `${writer} `.padEnd(100_000, "x"));
  const writers = bodies.map((input) => repo.spawn(["add", "guide.md", "--body", "-", "--json"], { input }));
  const runs = await Promise.all(writers.map(({ done }) => done));
  const ids = runs.map((run) => JSON.parse(succeeded(run)).id);

  const listed = new Map(repo.json(["list"]).map(({ id, body }) => [id, body]));
  expect(ids.filter((id, writer) => listed.get(id) !== bodies[writer])).toEqual([]);
  const log = repo.read(LOG);
  expect(log.startsWith(before) && log.endsWith("\n")).toBe(true);
  const added = log.slice(before.length, -1).split("\n");
  expect(added.map((line) => JSON.parse(line).id).sort()).toEqual(ids.sort());
  expect(repo.exists(LOCK)).toBe(false);
}

test("16 processes make the very first write at once, and set the repository up once", async () => {
  const repo = createRepo({ "guide.md": "Text\n" });
  await expectAllWritten(repo);

  expect(JSON.parse(repo.read(".comments/config.json"))).toMatchObject({ version: 1 });
  expect(repo.read(".git/info/attributes").match(/merge=margin/g)).toHaveLength(1);
  expect(repo.git("config", "--get-all", "merge.margin.driver").split("\n")).toHaveLength(1);
});

test("16 processes append to one log at once", async () => {
  const repo = createRepo({ "guide.md": "Text\n" });
  repo.json(["add", "guide.md", "-m", "first"]);
  await expectAllWritten(repo);
});

test("after a writer is killed in mid-line with the lock held, the next writes need no clean-up", async () => {
  const repo = createRepo({ "guide.md": "Text\n" });
  repo.json(["add", "guide.md", "-m", "before"]);

  // margin holds its lock too briefly to be caught there, so this process takes it the same way and stays.
  const lockfile = createRequire(import.meta.url).resolve("proper-lockfile");
  const holder = repo.start(process.execPath, [
    "--eval",
    `require(${JSON.stringify(lockfile)}).lockSync(".git/margin", { lockfilePath: "${LOCK}" });
     require("node:fs").appendFileSync("${LOG}", '{"v":1,"id":"torn');
     console.log("locked");
     process.stdin.resume();`,
  ]);
  await once(holder.child.stdout, "data");
  holder.child.kill("SIGKILL");
  await holder.done;
  expect(repo.exists(LOCK)).toBe(true);

  // Several at once, since they can all take over one stale lock together.
  const after = ["after 1", "after 2", "after 3", "after 4"];
  const writers = after.map((body) => repo.spawn(["add", "guide.md", "-m", body]));
  for (const { done } of writers) succeeded(await done);

  const listed = repo.json(["list"]).map(({ body }) => body);
  expect(listed.sort()).toEqual([...after, "before"]);
  expect(repo.read(LOG)).not.toContain("torn");
  expect(repo.exists(LOCK)).toBe(false);
});
