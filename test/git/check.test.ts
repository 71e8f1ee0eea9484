import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { comment as event, followUp, id, toLog } from "../support/events.ts";
import { createRepo, render } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, commitComment, GUIDE, LOG, startBranches } from "./story.ts";

/** The code of each finding, and then the exit code. */
async function check(repo, ...args) {
  const { stdout, code } = await cli(repo, ["check", "--json", ...args]);
  return [...JSON.parse(stdout).findings.map((finding) => finding.code), code];
}

test("damaged lines are named, and --fix keeps every whole one", async () => {
  const repo = await startBranches();
  const base = repo.read(LOG);
  const [ours, theirs, clash] = [event("a"), event("b"), event("b", { body: "other" })].map((one) => toLog([one]));
  const foreign = '{"v":2}\nnot JSON \xff\n';
  const text = `${base}<<<<<<< HEAD\n${ours}${base}=======\n${theirs}>>>>>>> topic\n${clash}${foreign}`;
  repo.write(LOG, Buffer.from(text, "latin1"));
  const before = await bodies(repo);

  expect(render(await cli(repo, ["check"]))).toMatchInlineSnapshot(`
    ".comments/logs/guide.md.jsonl:10: error: this line cannot be read, because it is not UTF-8
    .comments/logs/guide.md.jsonl:9: warning: an event of format version 2
    .comments/logs/guide.md.jsonl:2: error: conflict markers are left in it
    .comments/logs/guide.md.jsonl:4: warning: this line is repeated
    .comments/logs/guide.md.jsonl:8: error: the id b00000000000 has other contents at .comments/logs/guide.md.jsonl:6
    3 errors.
    --- stderr
    hint: Repair or remove such a line by hand. margin never drops a whole line that it cannot read.
    hint: Upgrade git-margin.
    hint: Run \`margin check --fix\`.
    hint: Keep the line that was written first, and make the change with \`margin edit\`.
    --- exit 4
    "
  `);
  expect(await check(repo, "--fix")).toEqual(["unreadable-line", "newer-event", "id-clash", 4]);
  expect(repo.readBytes(LOG).toString("latin1")).toBe(base + ours + theirs + clash + foreign);
  expect(await bodies(repo)).toEqual(before);
});

test("a fresh clone is sound; a broken driver, ignored logs, a symlink and a bad config are not", async () => {
  const repo = await startBranches();
  const clone = repo.clone();
  expect([await check(createRepo(GUIDE)), await check(repo), await check(clone)]).toEqual([[0], [0], [0]]);
  clone.git("rm", ".comments/.gitattributes");
  expect(await check(clone)).toEqual(["broken-driver", 4]);

  repo.git("config", "merge.margin.driver", repo.git("config", "merge.margin.driver").replaceAll("dist", "moved"));
  expect(await check(repo)).toEqual(["broken-driver", 4]);
  await json(repo, "init");
  repo.write(".gitignore", ".comments/\n");
  repo.write(".comments/config.json", "<<<<<<<");
  symlinkSync("guide.md.jsonl", repo.path(".comments/logs/link.jsonl"));
  expect(await check(repo)).toEqual(["unreadable-file", "invalid-config", "ignored-log", 4]);
});

test("--base finds removed and altered events, and accepts compaction and a base that has moved on", async () => {
  const repo = createRepo(GUIDE);
  await json(repo, "init", "--layout", "parts");
  for (const body of ["first", "second"]) await commitComment(repo, body);
  repo.git("branch", "topic");
  await commitComment(repo, "only on main");
  repo.git("switch", "topic");
  await json(repo, "compact");
  expect(await check(repo, "--base", "main")).toEqual([0]);

  repo.write(
    LOG,
    repo
      .read(LOG)
      .replace(/.*"first".*\n/, "")
      .replace('"second"', '"forged"'),
  );
  expect((await check(repo, "--base", "main")).sort()).toEqual([4, "altered-event", "removed-event"]);
  expect((await cli(repo, ["check", "--base", "nowhere"])).code).toBe(3);
});

test("two branches' links can make a cycle", async () => {
  const repo = await startBranches();
  const blocks = (from, to) =>
    followUp("link", `l${from}`, [], { thread: id(from), relation: "blocks", target: id(to) });
  repo.append(LOG, toLog([event("a"), event("b"), blocks("a", "b"), blocks("b", "a")]));
  expect(await check(repo)).toEqual(["blocking-cycle", 4]);
});

test("gates, and threads on a pull request's lines", async () => {
  const repo = createRepo({ "a, é.md": "One\nTwo words\nRemoved\nLast\n" });
  const add = async (...args) => (await json(repo, "add", "a, é.md", ...args)).id;
  const orphan = await add("--line", "3", "-m", "orphan");
  repo.write("a, é.md", "One\nTwo words\nLast\n");
  const old = await add("--old-line", "3", "--base", "HEAD", "-m", "old side");
  expect(await check(repo, "--fail-on", "request")).toEqual([0]);
  expect(await check(repo, "--fail-on", "orphaned")).toEqual(["orphaned", 4]);
  await json(repo, "resolve", orphan);
  const request = await add("--quote", "words", "--kind", "request", "-m", "100%\n::error::\u001b[2J");
  expect(await check(repo, "--fail-on", "open", "--fail-on", "request")).toEqual(["request", "open", 4]);

  const run = (format) => cli(repo, ["check", "--fail-on", "request", "--format", format]);
  expect(render(await run("github"), [request, old])).toMatchInlineSnapshot(`
    "::error file=a%2C é.md,line=2,endLine=2,title=request <id1> by Ada::100%25%0A::error::\\x1b[2J
    ::notice file=a%2C é.md,title=comment <id2> by Ada%2C on removed line 3::old side
    --- exit 4
    "
  `);
  const diagnostics = (await run("rdjsonl")).stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(diagnostics.map(({ severity, location }) => [severity, location])).toEqual([
    ["ERROR", { path: "a, é.md", range: { start: { line: 2 }, end: { line: 2 } } }],
    ["INFO", { path: "a, é.md" }],
  ]);
  const artifactLocation = { uri: "a%2C%20%C3%A9.md" };
  const { results } = JSON.parse((await run("sarif")).stdout).runs[0];
  expect(results.map(({ level, locations }) => [level, locations[0].physicalLocation])).toEqual([
    ["error", { artifactLocation, region: { startLine: 2, startColumn: 5, endLine: 2, endColumn: 10 } }],
    ["note", { artifactLocation, region: { startLine: 1, endLine: 1 } }],
  ]);
});

test("SARIF gives a place even to what is about no file", async () => {
  const repo = createRepo({ "a.md": "One\n" });
  await json(repo, "add", ".", "-m", "On the branch");
  repo.git("config", "merge.margin.driver", "false");
  const { results } = JSON.parse((await cli(repo, ["check", "--format", "sarif"])).stdout).runs[0];
  const place = { artifactLocation: { uri: ".comments/config.json" }, region: { startLine: 1, endLine: 1 } };
  expect(results.map(({ ruleId, locations }) => [ruleId, locations])).toEqual(
    ["broken-driver", "comment"].map((rule) => [rule, [{ physicalLocation: place }]]),
  );
});
