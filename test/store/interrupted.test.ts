import { expect, test } from "vitest";
import { blobIdOf } from "../../lib/git/objects.ts";
import { recordIntent } from "../../lib/store/journal.ts";
import { dropHalfLine } from "../../lib/store/rewrite.ts";
import { bodies, comment, LOG, startBranches } from "../git/story.ts";
import { comment as event } from "../support/events.ts";
import { createRepo } from "../support/sandbox.ts";

/** Leaves what a writer leaves that is killed after writing the first `count` lines. */
function interrupt(repo, names, count, { log = LOG, documents = [] } = {}) {
  const lines = names.map((name) => JSON.stringify(event(name, { document: "guide.md" })));
  recordIntent(repo.path(".git/margin"), names[0], { entries: [{ log, lines, branch: "main" }], documents });
  for (const line of lines.slice(0, count)) repo.append(log, `${line}\n`);
}

test("a batch that was cut short is completed on its own branch, not on another", async () => {
  const repo = await startBranches();
  interrupt(repo, ["a", "b"], 1);
  repo.commit();
  repo.git("switch", "topic");
  await comment(repo, "topic");
  expect(await bodies(repo)).toEqual(["base", "topic"]);
  repo.commit();
  repo.git("switch", "main");
  await comment(repo, "main");
  expect(await bodies(repo)).toEqual(["a", "b", "base", "main"]);
});

test("events follow a document that was changed, and are dropped if it was not", async () => {
  const repo = await startBranches();
  const changedTo = (text) => ({ documents: [{ path: "guide.md", blob: blobIdOf(text) }] });
  interrupt(repo, ["changed"], 0, changedTo(repo.read("guide.md")));
  interrupt(repo, ["unchanged"], 0, changedTo("Never written\n"));
  await comment(repo, "next");
  expect(await bodies(repo)).toEqual(["base", "changed", "next"]);
});

test("one that cannot be completed does not stop other writes", async () => {
  const repo = await startBranches();
  interrupt(repo, ["a"], 0, { log: `${LOG}/inside.jsonl` });
  const warnings = [];
  await (await repo.open({ onWarning: ({ message }) => warnings.push(message) })).add({
    document: "guide.md",
    body: "next",
  });
  expect(warnings).toEqual([expect.stringContaining("could not complete an interrupted write")]);
  expect(await bodies(repo)).toEqual(["base", "next"]);
});

test("half a line, wherever it was cut, goes with the next write, a sync or check --fix, and fails no check", async () => {
  const repo = createRepo({ "a.md": "Text\n" });
  repo.remote();
  const margin = await repo.open();
  await margin.add({ document: "a.md", line: 1, body: 'Ça "va" {bien}\n' });
  const log = ".comments/logs/a.md.jsonl";
  const whole = repo.readBytes(log);
  for (let length = 1; length < whole.length - 1; length++) {
    repo.append(log, whole.subarray(0, length));
    dropHalfLine(repo.dir, log);
    expect(repo.readBytes(log).equals(whole), `cut at ${length}`).toBe(true);
  }
  const half = whole.subarray(0, 60);
  const codes = async () => (await margin.check({})).findings.map(({ code, level }) => `${code} ${level}`);
  const menders = [
    () => margin.add({ document: "a.md", body: "next" }),
    () => margin.sync({}),
    () => margin.check({ fix: true }),
  ];
  for (const mend of menders) {
    repo.append(log, half);
    expect(await codes()).toEqual(["half-line warning"]);
    await mend();
    expect(await codes()).toEqual([]);
  }
  expect(await margin.list()).toHaveLength(2);

  // Someone's words may be in a line that was spoilt by hand.
  const spoilt = whole.toString().trim().replace("Ça", 'Ç"a');
  repo.append(log, spoilt);
  await margin.add({ document: "a.md", body: "last" });
  await margin.check({ fix: true });
  expect(repo.read(log)).toContain(spoilt);
});

const HALF = '{"v":1,"id":"k3x9q2abm7td","type":"comment","by":{"id":"ada@example.com"}';

test.each(["check", "sync"])("half a line in the side layout's unsent log goes with %s", async (mender) => {
  const repo = createRepo({ "a.md": "Text\n" });
  repo.remote();
  const warnings = [];
  const margin = await repo.open({ onWarning: ({ message }) => warnings.push(message) });
  await margin.init({ layout: "side" });
  await margin.add({ document: "a.md", body: "sent" });
  await margin.sync({});
  repo.write(".git/margin-side/.comments/logs/a.md.jsonl", HALF);
  await margin.list();
  expect(warnings).toEqual([expect.stringContaining("`margin sync` removes it")]);
  expect((await margin.check({})).findings).toMatchObject([{ code: "half-line" }]);
  await (mender === "sync" ? margin.sync({}) : margin.check({ fix: true }));
  expect((await margin.check({})).findings).toEqual([]);
  expect(await margin.list()).toHaveLength(1);
});

test("a sync removes half a line that was committed and merged, but not one half of a wrapped line", async () => {
  const repo = await startBranches();
  repo.remote();
  repo.git("switch", "topic");
  await comment(repo, "topic");
  repo.commit();
  repo.git("switch", "main");
  repo.append(LOG, HALF);
  repo.commit();
  repo.git("merge", "--no-edit", "topic");
  expect(repo.read(LOG)).toContain(`${HALF}\n{`);
  const margin = await repo.open();
  await margin.sync({ all: true });
  expect(await margin.check({ base: "topic" })).toMatchObject({ findings: [] });
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(await bodies(repo)).toEqual(["base", "topic"]);

  // A log that one sync found whole is searched again once it changes.
  await margin.sync({});
  repo.append(LOG, `${HALF}\n`);
  repo.commit();
  await margin.sync({ all: true });
  expect(repo.read(LOG)).not.toContain(HALF);

  repo.append(LOG, `${HALF}\n,"body":"wrapped"}\n`);
  await margin.sync({});
  expect(repo.read(LOG)).toContain(HALF);
});
